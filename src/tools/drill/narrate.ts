import { table } from '../status/terminal.js';
import type { Report } from './report.js';
import { figuresOf, signalsOf } from './words.js';

/** A tick waits for the figures of a short press, and to see whether a hold goes on as a stop. */
const BRAKING_MS = 700;
const SEQUEL_MS = 300;

/** Returns a function that gives the lines that are new in a report, for the person at the robot. */
export function createNarrator(): (report: Report) => string[] {
  const told = new Set<string>();
  const isNews = (...key: unknown[]): boolean => told.size < told.add(key.join()).size;

  return (report) => {
    const signals = signalsOf(report);
    const lines = table(
      signals
        .filter(({ title }) => isNews(title))
        .map(({ title, reaction, topic, required }) => [
          `[ ] ${title}`,
          reaction,
          required ? topic : `${topic} (optional)`.trim(),
        ]),
    );
    for (const { title, trials, proved, whyNotProved } of signals) {
      for (const [index, trial] of trials.entries()) {
        // A heartbeat or the robot's state follows many others, which is no news.
        if (trial.wasShut && told.has([title, 'proved'].join())) continue;
        if (isNews(title, index)) lines.push(`      ${title}: ${trial.reaction}: ${trial.text}`);
        const overAt = Math.max(trial.releasedAt ?? Infinity, trial.at + BRAKING_MS);
        if (Date.parse(report.end) < overAt + SEQUEL_MS) continue;
        if (!isNews(title, index, trial.how, trial.failure)) continue;
        lines.push(
          `  [${proved ? 'x' : ' '}] ${title}: ${whyNotProved ?? figuresOf(trial).join(', ')}`,
        );
        if (proved) isNews(title, 'proved');
      }
    }
    const isTicked = ({ title, proved }: (typeof signals)[number]): boolean =>
      proved && told.has([title, 'proved'].join());
    const left = signals
      .filter((each) => each.required && !isTicked(each))
      .map(({ name }) => name)
      .join(', ');
    if (lines.length > 0 && isNews('left', left))
      lines.push(
        left
          ? `Still to prove: ${left}`
          : 'Every required signal is proved. Ctrl-C ends the drill.',
      );
    return [...lines, ...report.flaws.filter((flaw) => isNews(flaw))];
  };
}
