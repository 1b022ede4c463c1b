import type { Observable } from 'rxjs';
import type { Reason, Snapshot } from '../../formats/telemetry.js';
import { seconds } from '../../interlock/rule.js';
import { permissionOf, type Situation } from '../situation.js';
import type { Journal } from './journal.js';

const WORDS = { slow: { noun: 'Slow', verb: 'Slowing' }, hold: { noun: 'Hold', verb: 'Holding' } };

/** Journals each slow and hold as it begins and ends. Returns the counts, which it keeps up to date. */
export function countRestraints(
  situations$: Observable<Situation>,
  journal: Journal,
): Snapshot['counts'] {
  const counts = { slow: 0, hold: 0, stop: 0 };
  let running: { reaction: 'slow' | 'hold'; causes: Reason[]; since: number } | undefined;

  situations$.subscribe((situation) => {
    const { now, faults, isNewStop } = situation;
    const permission = permissionOf(situation);
    if (isNewStop) counts.stop++;
    if (running && running.reaction !== permission) {
      const { reaction, causes, since } = running;
      const text = `${WORDS[reaction].noun} ${counts[reaction]} ended after ${seconds(now - since)}; the permission is ${permission}`;
      journal.write({ type: 'restraint', reaction, causes, took: now - since }, text, 'info');
      running = undefined;
    }
    if (running || (permission !== 'slow' && permission !== 'hold')) return;
    const causes = faults
      .filter(({ reaction }) => reaction === permission)
      .map(({ source, text, remedy }) => ({ source, text, remedy }));
    if (causes.length === 0) return;
    running = { reaction: permission, causes, since: now };
    counts[permission]++;
    const text = `${WORDS[permission].verb}: ${causes.map((cause) => cause.text).join('; ')}`;
    journal.write({ type: 'restraint', reaction: permission, causes, took: null }, text, 'info');
  });
  return counts;
}
