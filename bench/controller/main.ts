import { writeFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { createReport } from './report.js';
import { drawDistributions } from './drawDistributions.js';
import { compile } from './inLab.js';
import { MEASUREMENTS } from './measurements.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: 'string', default: '1' },
    'twist-mux': { type: 'string' },
    svg: { type: 'string', default: 'node_modules/.cache/bench/latency.svg' },
  },
});
const names = positionals.length > 0 ? positionals : [...MEASUREMENTS.keys()];
const options = { scale: Number(values.scale), twistMux: values['twist-mux'] };
if (!names.every((name) => MEASUREMENTS.has(name)) || !(options.scale > 0 && options.scale <= 1)) {
  console.error(
    `Usage: npm run bench -- [--scale 0..1] [--twist-mux PROGRAM] [--svg FILE] [${[...MEASUREMENTS.keys()].join('|')}]...`,
  );
  process.exit(2);
}

compile();
console.log(
  `${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}, ROS 2 ${process.env.ROS_DISTRO}, load ${loadavg()[0]}`,
);
const report = createReport();
for (const name of names) await MEASUREMENTS.get(name)?.(report, options);
if (report.panels.length > 0) {
  writeFileSync(values.svg, drawDistributions(report.panels));
  console.log(`\nThe distributions are drawn in ${values.svg}`);
}
console.log(`\n${report.missed()} targets missed`);
process.exit(report.missed() > 0 ? 1 : 0);
