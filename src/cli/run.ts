import { parseArgs } from 'node:util';
import { controllerSchema } from '../config/controllerSchema.js';
import { subscribeToDiagnostics } from '../reporting/causes/subscribeToDiagnostics.js';
import { checkParameters } from '../controller/checkParameters.js';
import { withRuleParameters } from '../controller/ruleParameters.js';
import { vitalDenial } from '../controller/vitalDenial.js';
import { warnIfUnpublished } from '../controller/warnIfUnpublished.js';
import { inputRules } from '../interlock/rows.js';
import { INSTALLED_TYPES } from '../ros/installedTypes.js';
import { createController } from '../controller/controller.js';
import { createCustodyFile } from '../controller/custodyFile.js';
import {
  createLatchFile,
  defaultLatchPath,
  NO_LATCH_FILE,
  whyUnwritable,
} from '../controller/latchFile.js';
import { createRecorder } from '../reporting/recording/recorder.js';
import { expectsReplicas } from '../controller/expectsReplicas.js';
import { createParameterisedNode } from '../ros/parameterisedNode.js';
import { untilSignalled } from './untilSignalled.js';

const LOG_FLUSH_MS = 500;
const INCIDENT_FLUSH_MS = 2000;

export const help = `Usage: safety-controller run [--ros-args ...]

The controller. It passes cmd_vel on to cmd_vel_filtered while the robot may navigate. When it may
not, it sends zero, cancels every goal and deactivates Nav2. A second one, with another node name and
a lower priority, is a standby. config/safety_controller.yaml lists every parameter.

Example:
  safety-controller run --ros-args --params-file robot.yaml -p odom_topic:=odom`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  parseArgs({ args });
  const signalled = untilSignalled();
  const { node, parameters, onParameterChange } = await createParameterisedNode(
    'safety_controller',
    controllerSchema,
    rosArgs,
    undefined,
    ({ values, origins }, { resolve, log }) => {
      for (const text of checkParameters(values, origins, resolve).warnings) log.warn(text);
      return () => withRuleParameters(values);
    },
  );

  const latchPath = parameters.latch_file || defaultLatchPath(node.namespace);
  const controller = createController(node, parameters, {
    latchStore: parameters.enforce
      ? createLatchFile(latchPath, await whyUnwritable(latchPath))
      : NO_LATCH_FILE,
    custodyStore: createCustodyFile(latchPath, node.log.warn),
    types: INSTALLED_TYPES,
    expectsPeers: expectsReplicas(node, parameters),
    denial: vitalDenial(node, parameters),
  });
  warnIfUnpublished(node, inputRules(parameters));
  const recorder = createRecorder(node, parameters, controller);
  controller.addDiagnostic(recorder.diagnostic);
  const diagnostics = subscribeToDiagnostics(node);
  controller.traceCausesWith(() => diagnostics.take());
  onParameterChange(controller.onParameterChange);
  process.on('uncaughtException', controller.fail);

  const exitCode = await Promise.race([
    signalled.then((signal) => controller.shutDown(`the controller got ${signal}`)).then(() => 0),
    controller.failure.then((error) => {
      node.log.error(error instanceof Error ? String(error.stack) : String(error));
      return 1;
    }),
  ]);

  const isRecorded = await recorder.close(INCIDENT_FLUSH_MS);
  const isLogWritten = await node.log.flush(LOG_FLUSH_MS);
  diagnostics.close();
  node.close();
  // Node's exit would wait for the thread that is stuck writing.
  if (!isLogWritten || !isRecorded) process.kill(process.pid, 'SIGKILL');
  return exitCode;
}
