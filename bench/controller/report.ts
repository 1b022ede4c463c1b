import { summarise, type Summary } from '../summarise.js';
import type { Panel } from './drawDistributions.js';

/** One summary for each series, in their order. No table has more than five. */
type Summaries = [Summary, Summary, Summary, Summary, Summary];

export interface Report {
  /** Prints a table of series in microseconds. One that is undefined was not run. */
  table(title: string, series: Panel['series'], isDrawn?: boolean): Summaries;
  atMost(what: string, value: number, limit: number, unit: string): void;
  panels: Panel[];
  missed(): number;
}

export function createReport(): Report {
  const panels: Panel[] = [];
  let missed = 0;
  const ms = (micros: number): string => (micros / 1000).toFixed(2);

  return {
    panels,
    missed: () => missed,

    table(title, series, isDrawn = false) {
      if (isDrawn) panels.push({ title, series });
      console.log(
        `\n### ${title}\n\n| ms | p50 | p99 | max | samples | lost |\n| --- | --- | --- | --- | --- | --- |`,
      );
      const summaries = Object.entries(series).map(([name, samples]) => {
        const summary = summarise(samples);
        const { p50, p99, max, count, lost } = summary;
        if (samples)
          console.log(`| ${[name, ms(p50), ms(p99), ms(max), count, lost].join(' | ')} |`);
        return summary;
      });
      console.log();
      return summaries as Summaries;
    },

    atMost(what, value, limit, unit) {
      const isMet = value <= limit;
      if (!isMet) missed++;
      console.log(
        `- ${isMet ? 'met' : 'MISSED'}: ${what}, ${Number(value.toFixed(2))} ${unit} (target ${limit})`,
      );
    },
  };
}
