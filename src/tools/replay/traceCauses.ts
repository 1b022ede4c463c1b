import { skimDiagnostics } from '../../reporting/causes/skimDiagnostics.js';
import { createTracer, type TracedRule, type Tracer } from '../../reporting/causes/tracer.js';
import type { Player } from './player.js';
import type { RecordedDiagnostics } from './recordedDiagnostics.js';

/**
 * The controller's search for root causes, on the bag's /diagnostics. What a recorded monitor said of
 * the `replaced` topics is left out.
 */
export function traceCauses(
  rules: readonly TracedRule[],
  replaced: readonly string[],
  player: Player,
  diagnostics: RecordedDiagnostics,
): Tracer {
  const tracer = createTracer(rules, () => false, { custody: () => 'running' }, player.now);
  tracer.blameOnly(diagnostics.isThisRobots);
  player.listen(diagnostics.topic, (bytes) => {
    try {
      for (const status of skimDiagnostics(bytes))
        if (!replaced.some((topic) => status.name.endsWith(` ${topic}`)))
          tracer.hear(status, player.now());
    } catch {
      // The rest of a malformed message explains nothing.
    }
  });
  return tracer;
}
