// The worker process. It lives as long as its channel to the monitor.
import { messageOf } from '../../config/userError.js';
import { avoidSharedMemory } from '../../ros/avoidSharedMemory.js';
import { createNode } from '../../ros/node.js';
import { createRosSteps } from '../reactions/rosSteps.js';
import { restartNode } from '../reactions/restartNode.js';
import { killCommands, runCommand } from '../reactions/runCommand.js';
import { sendEmail } from '../reactions/sendEmail.js';
import { callModule } from './callModule.js';
import type { Job, Reply, Request, WorkerOptions } from './job.js';

const options = JSON.parse(process.argv[2] ?? '') as WorkerOptions;

// Ctrl-C reaches the whole group, and the monitor should be the first to go.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.on('exit', killCommands);

avoidSharedMemory('small');
const node = options.needsRos ? await createNode(options.node) : undefined;
node?.denials.beStrict();
const performRosStep = node && createRosSteps(node);

function leave(): never {
  node?.close();
  process.exit(0);
}

async function perform(job: Job): Promise<unknown> {
  switch (job.type) {
    case 'command':
      return runCommand(job);
    case 'email':
      return sendEmail(job);
    case 'module':
      return callModule(job);
    case 'restart':
      return restartNode(job, options.node.namespace);
    default:
      return performRosStep?.(job);
  }
}

const reply = (message: Reply): void => void (process.connected && process.send?.(message));

if (!process.connected) leave();
process.on('disconnect', leave).on('message', ({ id, job }: Request) => {
  perform(job).then(
    (value) => reply({ id, value }),
    (error: unknown) => reply({ id, failure: messageOf(error) }),
  );
});
reply('ready');
