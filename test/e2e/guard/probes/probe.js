// Drives the built TypeScript guard from stdin, in a plain rclnodejs node as a user would have.
// The commands are described in startProbe.ts.
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import { AutonomyGuardException, createAutonomyGuard } from '../../../../dist/index.js';

const loaded = createRequire(import.meta.url)(process.env.SAFETY_CONTROLLER_RCLNODEJS);
const rclnodejs = loaded.default ?? loaded;
await rclnodejs.init();

let guard, signal, losses, finishWork, work;

function readOption(word) {
  const [key, value] = word.split('=');
  return [key, /_timeout$|^require_/.test(key) ? JSON.parse(value) : value];
}

const commands = {
  open(namespace, ...words) {
    losses = 0;
    const node = new rclnodejs.Node('typescript', namespace);
    guard = createAutonomyGuard(node, Object.fromEntries(words.map(readOption)));
    node.spin();
  },
  reason: () => guard.getBlockingReason() ?? 'none',
  allowed: () => guard.isAutonomyAllowed(),
  wait: (seconds) => guard.waitForAutonomy(Number(seconds)),
  enter: (seconds) =>
    new Promise((entered, refused) => {
      work = guard.run(
        (given) => {
          signal = given;
          entered();
          return new Promise((resolve) => (finishWork = resolve));
        },
        { timeout: Number(seconds), onLost: () => losses++ },
      );
      work.catch(refused);
    }),
  lost: () => signal.reason?.message ?? 'none',
  losses: () => losses,
  leave: () => (finishWork(), work),
  close: () => guard.close(),
};

for await (const line of createInterface(process.stdin)) {
  const [command, ...words] = line.trim().split(' ');
  try {
    console.log(String((await commands[command](...words)) ?? 'ok'));
  } catch (error) {
    console.log(
      `${error instanceof AutonomyGuardException ? 'refused' : 'invalid'}: ${error.message}`,
    );
  }
}
rclnodejs.shutdown();
