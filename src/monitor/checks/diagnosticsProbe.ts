import type { CheckOf } from '../config/index.js';
import { inSeconds, late, stale, type Probe } from '../engine/probe.js';
import type { Senses } from './senses.js';

/** Takes the level of one diagnostic status. */
export function createDiagnosticsProbe(config: CheckOf<'diagnostics'>, senses: Senses): Probe {
  const timeout = config.timeout * 1000;
  const what = config.status ? `the status "${config.status}"` : 'any diagnostic status';
  return {
    patience: timeout,
    read(now) {
      const latest = senses.diagnostic(config.status, now);
      if (latest && now - latest.at <= timeout) return latest.reading;
      const doubt = senses.diagnosticDoubt(config.status);
      const but = doubt ? `. One is heard, but ${doubt}` : '';
      if (!latest) return stale('never_heard', `there has been no report of ${what}${but}`);
      const length = inSeconds(now - latest.at);
      return late(
        stale('silent', `there has been no report of ${what} for ${length}${but}`, length),
      );
    },
    acknowledge: () => senses.forgetLostDiagnostics(),
  };
}
