import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { measureLaunch } from './defaultLaunch.js';
import { scaled, type Measurement } from './measurement.js';

/** Each trick for speed, and the edit to a copy of the built product that takes it out. */
const WITHOUT = {
  notifier: ['dist', /node\/notifier\.node/g, 'node/absent'],
  v8_flags: ['bin', /"\$node" \$\w+_flags/g, '"$node"'],
} as const;

/** Returns the launcher of a copy without the trick. */
function copyWithout(trick: keyof typeof WITHOUT): string {
  const [folder, pattern, replacement] = WITHOUT[trick];
  const root = resolve('node_modules/.cache/bench', `without_${trick}`);
  rmSync(root, { recursive: true, force: true });
  for (const part of ['bin', 'dist', 'runtime', 'package.json'])
    cpSync(part, join(root, part), { recursive: true });
  const files = readdirSync(join(root, folder), { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => join(root, folder, name))
    .filter((path) => readFileSync(path, 'utf8').search(pattern) >= 0);
  if (files.length === 0) throw new Error(`${folder} no longer has ${pattern}`);
  for (const file of files)
    writeFileSync(
      file,
      readFileSync(file, 'utf8').replace(pattern, () => replacement),
    );
  return join(root, 'bin/safety-controller');
}

/** A trick stays only while some headline figure is a tenth worse without it. */
export const tricks: Measurement = async (report, options) => {
  const seconds = scaled(60, options);
  const whole = await measureLaunch(seconds);
  const noNotifier = await measureLaunch(seconds, copyWithout('notifier'));
  const noFlags = await measureLaunch(seconds, copyWithout('v8_flags'));
  report.atMost(
    "the launch's CPU with the notifier",
    whole.timesC / noNotifier.timesC,
    0.9,
    'times',
  );
  report.atMost(
    'its memory with the V8 flags',
    whole.proportionalMb / noFlags.proportionalMb,
    0.9,
    'times',
  );
};
