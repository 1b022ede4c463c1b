import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readUsage } from '../readUsage.js';
import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

const AGE_LIMIT_MS = 300;

/** Each trick for speed, and the edit to a copy of the built product that takes it out. */
const WITHOUT = {
  step_aside: ['dist', 'stepAside: () => blockFor(ASIDE_MS)', 'stepAside() {}'],
  exact_timer: ['dist', 'createAlarm(pace.exactlyAt', 'createAlarm(roughlyAt'],
  doorbell: ['dist', 'doorbell = createDoorbell(drain)', 'doorbell = undefined'],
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
  writeFileSync(file, readFileSync(file, 'utf8').replace(text, () => replacement));
  return join(root, 'bin/safety-controller');
}

/** A trick stays only while some headline figure is a tenth worse without it. */
export const tricks: Measurement = async (report, options) => {
  const run = (names: (keyof typeof WITHOUT)[], mode: 'stop' | 'age') =>
    inLab(async (lab) => {
      const settings = mode === 'age' ? { heartbeat_timeout: AGE_LIMIT_MS / 1000 } : undefined;
      lab.startYardstick();
      const processes = [
        lab.startBareController('whole', settings),
        ...names.map((name) => lab.startBareController(name, settings, [], copyWithout(name))),
      ];
      const samples = await lab.drive(mode, scaled(200, options), 'c', 'whole', ...names);
      const series = ['whole', ...names].map((name) => {
        const zeros = samples.get(`${name}/zero`) ?? [];
        return [name, zeros.map((micros) => micros - (mode === 'age' ? AGE_LIMIT_MS * 1000 : 0))];
      });
      const title = `${mode === 'age' ? 'Age limit' : 'Fault'} to zero, whole and without each trick`;
      const times = report.table(title, Object.fromEntries(series) as Record<string, number[]>);
      return processes.map(({ pid }, index) => ({ ...readUsage(pid), zero: times[index] }));
    });
  const share = (name: string, whole = NaN, without = NaN): void =>
    report.atMost(`${name}, against going without`, whole / without, 1 / 1.1, 'times');

  const [whole, aside, doorbell, flags] = await run(['step_aside', 'doorbell', 'v8_flags'], 'stop');
  share('p90 of the zero when it steps aside', whole?.zero?.at(0.9), aside?.zero?.at(0.9));
  share('CPU with the doorbell', whole?.cpuMs, doorbell?.cpuMs);
  share('memory with the V8 flags', whole?.residentMb, flags?.residentMb);
  const [exact, rough] = await run(['exact_timer'], 'age');
  share('p50 of the age limit with the exact timer', exact?.zero?.p50, rough?.zero?.p50);
};
