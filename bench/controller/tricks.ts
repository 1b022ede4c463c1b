import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readUsage } from '../readUsage.js';
import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

/** Each trick for speed, and the edit to a copy of the built product that takes it out. */
const WITHOUT = {
  notifier: ['dist', 'notifier = createNotifier(drain)', 'notifier = undefined'],
  v8_flags: ['bin', '"$node" $run_flags', '"$node"'],
} as const;

/** Returns the launcher of a copy without the trick. */
function copyWithout(trick: keyof typeof WITHOUT): string {
  const [folder, text, replacement] = WITHOUT[trick];
  const root = resolve('node_modules/.cache/bench', `without_${trick}`);
  rmSync(root, { recursive: true, force: true });
  for (const part of ['bin', 'dist', 'runtime', 'package.json'])
    cpSync(part, join(root, part), { recursive: true });
  const file = readdirSync(join(root, folder), { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => join(root, folder, name))
    .find((path) => readFileSync(path, 'utf8').includes(text));
  if (!file) throw new Error(`${folder} no longer has "${text}"`);
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(text, () => replacement),
  );
  return join(root, 'bin/safety-controller');
}

/** A trick stays only while some headline figure is a tenth worse without it. */
export const tricks: Measurement = (report, options) =>
  inLab(async (lab) => {
    lab.startYardstick();
    const whole = lab.startBareController('whole');
    const noNotifier = lab.startBareController('no_notifier', {}, [], copyWithout('notifier'));
    const noFlags = lab.startBareController('no_flags', {}, [], copyWithout('v8_flags'));
    const names = ['whole', 'no_notifier', 'no_flags'];
    const samples = await lab.drive('relay', scaled(4000, options), 'c', ...names);
    report.table(
      'Relay round trip, whole and without each trick',
      Object.fromEntries(names.map((name) => [name, samples.get(`${name}/relay`)])),
    );
    const { cpuMs, residentMb } = readUsage(whole.pid);
    report.atMost('CPU with the notifier', cpuMs / readUsage(noNotifier.pid).cpuMs, 0.9, 'times');
    report.atMost(
      'memory with the V8 flags',
      residentMb / readUsage(noFlags.pid).residentMb,
      0.9,
      'times',
    );
  });
