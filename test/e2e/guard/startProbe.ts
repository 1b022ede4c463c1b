import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, delimiter, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

const PROBES = resolve(import.meta.dirname, 'probes');
export const PYTHON_PATH = [resolve('clients/python'), process.env.PYTHONPATH ?? ''].join(
  delimiter,
);

async function buildCpp() {
  const build = resolve(
    'node_modules/.cache/guard',
    basename(process.env.SAFETY_CONTROLLER_RUNTIME),
  );
  await promisify(execFile)('cmake', ['-S', PROBES, '-B', build]);
  await promisify(execFile)('cmake', ['--build', build, '-j', '2']);
  return [`${build}/probe`];
}

const COMMANDS = {
  typescript: () => [process.execPath, `${PROBES}/probe.js`],
  python: () => ['python3', `${PROBES}/probe.py`],
  cpp: buildCpp,
};
export const LANGUAGES = Object.keys(COMMANDS);

/**
 * Starts a process that holds one language's guard and answers each line with a line.
 *
 *   open NAMESPACE OPTION=VALUE...   ok, or invalid: WHY
 *   reason, allowed, wait SECONDS    what the guard's method returns; no reason is "none"
 *   enter SECONDS, leave             the scoped form: ok, or refused: REASON
 *   lost, losses                     why that scope's permission ended; calls of its callback
 *   close                            ok
 */
export async function startProbe(language, env) {
  const [program, ...args] = await COMMANDS[language]();
  const child = spawn(program, args, {
    env: { ...env, PYTHONPATH: PYTHON_PATH },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    language,
    signal: (name) => child.kill(name),
    async ask(command) {
      child.stdin.write(`${command}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`the ${language} probe ended at "${command}"`);
      return value;
    },
    /** Resolves to the exit code. */
    async end() {
      child.stdin.end();
      return (await exit)[0];
    },
  };
}
