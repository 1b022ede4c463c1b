import { parseArgs } from 'node:util';
import { controllerSchema } from '../config/controllerSchema.js';
import { loadParameters } from '../config/loadParameters.js';
import { extractParameterSources } from '../config/rosArgs.js';
import { checkParameters } from '../controller/checkParameters.js';
import { examine, formatFindings } from '../tools/doctor/examine.js';
import { takeSurvey } from '../tools/doctor/takeSurvey.js';
import { qualify } from '../ros/graph.js';
import { createNode } from '../ros/node.js';

export const help = `Usage: safety-controller doctor [--json] [--ros-args ...]

Examines the live ROS graph within 10 s and gives a fix for each finding: ways around the gate, types
and QoS that do not match, rules that are unheard, slow or unreadable, missing servers, lifecycle mode and sim time.
It changes nothing. It exits with 1 on a problem. Advice does not fail it, nor does a robot that is
stopped for a good reason, which the last line gives. It takes 4 s more if the controller starts meanwhile.

It reads the running controller's parameters. With none running, it takes --params-file and -p.

  --json  Print the findings as JSON.

Example:
  safety-controller doctor --ros-args -r __ns:=/robot1`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { json: { type: 'boolean' } } });
  const node = await createNode({ name: `_safety_doctor_${process.pid}`, rosArgs });
  try {
    const reader = { fullName: qualify(node.namespace, 'safety_controller') };
    const given = loadParameters(
      controllerSchema,
      extractParameterSources(rosArgs).sources,
      reader,
    );
    checkParameters(given.values, given.origins, node.resolve);
    const findings = examine(await takeSurvey(node, given.values));
    console.log(values.json ? JSON.stringify(findings, null, 2) : formatFindings(findings));
    return findings.some(({ level }) => level === 'problem') ? 1 : 0;
  } finally {
    node.close();
  }
}
