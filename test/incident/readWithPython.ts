import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);
const PINS = join(import.meta.dirname, 'requirements.txt');

/** Installs the pinned reader into the cache, once for each set of pins and each Python. */
async function installReader(): Promise<string> {
  const { SAFETY_CONTROLLER_CACHE, XDG_CACHE_HOME = join(homedir(), '.cache') } = process.env;
  const cache = SAFETY_CONTROLLER_CACHE ?? join(XDG_CACHE_HOME, 'nav2-safety-controller');
  const { stdout: version } = await run('python3', ['--version']);
  const key = createHash('sha256').update(version).update(readFileSync(PINS)).digest('hex');
  const folder = join(cache, `mcap-reader-${key.slice(0, 10)}`);
  if (existsSync(folder)) return folder;

  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    await run('python3', [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--no-deps',
      '--target',
      draft,
      '-r',
      PINS,
    ]);
    // Another test file may have got there meanwhile.
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** A file as Python's mcap library and its ROS 2 decoder see it. */
export async function readWithPython(path: string) {
  const env = { ...process.env, PYTHONPATH: await installReader() };
  const { stdout } = await run('python3', [join(import.meta.dirname, 'read_mcap.py'), path], {
    env,
    maxBuffer: 2 ** 26,
  });
  const { profile, metadata, messages } = JSON.parse(stdout);
  return {
    profile,
    metadata,
    messages,
    on: (topic: string) => messages.filter((message) => message.topic === topic),
  };
}
