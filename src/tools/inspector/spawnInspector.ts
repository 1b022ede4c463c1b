import { spawn, type ChildProcess } from 'node:child_process';
import { UserError } from '../../config/userError.js';
import type { DemoScene, ToDemo, ToInspector } from './demoScene.js';

const SCENE_PERIOD_MS = 100;

export interface DemoLink {
  /** The environment of the demo's domain. */
  env: NodeJS.ProcessEnv;
  /** Options of `inspect`, such as `--port`. */
  args: string[];
  scene(): DemoScene;
  /** Gets only ids that the latest scene offered. */
  press(id: string): void;
}

/**
 * Starts `inspect` with the demo's buttons. The inspector has no publisher or client, and a press
 * goes only to its parent process, so no button can reach a real robot. It exits with its parent.
 */
export function spawnInspector(link: DemoLink): Promise<{ url: string; child: ChildProcess }> {
  const command = process.env.SAFETY_CONTROLLER_BIN ?? 'safety-controller';
  const child = spawn(command, ['inspect', ...link.args], {
    env: link.env,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });

  let isSending = false;
  const timer = setInterval(() => {
    if (isSending || !child.connected) return;
    isSending = true;
    const message: ToInspector = { type: 'scene', scene: link.scene() };
    child.send(message, () => (isSending = false));
  }, SCENE_PERIOD_MS).unref();

  return new Promise((resolve, reject) => {
    child.on('message', (message: ToDemo) => {
      if (message.type === 'press') link.press(message.id);
      else resolve({ url: message.url, child });
    });
    child.once('error', reject).once('close', () => {
      clearInterval(timer);
      reject(new UserError('the inspector did not start'));
    });
  });
}
