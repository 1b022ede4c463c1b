import { distinctUntilChanged, filter, map, pairwise, startWith, type Observable } from 'rxjs';
import type { DiagnosticStatus } from '../ros/messages.js';
import type { Tracer } from './causes/tracer.js';
import type { Journal } from './journal.js';
import type { StatusTopics } from './statusTopics.js';
import { toStatus } from './diagnose.js';
import {
  escalationOf,
  keyOf,
  permissionOf,
  type KeyedReason,
  type Situation,
} from './situation.js';
import type { Snapshot } from '../formats/telemetry.js';

const TICKS_PER_TELEMETRY = 2;
const TICKS_PER_DIAGNOSTICS = 20;

export interface Explained {
  situation: Situation;
  reasons: KeyedReason[];
}

export interface ReporterParts {
  topics: StatusTopics;
  journal: Journal;
  snapshot: () => Snapshot;
  diagnostics: (snapshot: Snapshot) => DiagnosticStatus[];
  onStatePublished: () => void;
  trace: Tracer['trace'];
}

/**
 * Publishes and journals what changed, the most urgent first. Returns what to call on each tick,
 * which repeats what must be repeated.
 */
export function report(
  explained$: Observable<Explained>,
  parts: ReporterParts,
): (situation: Situation, tick: number) => void {
  const { topics, journal, snapshot, diagnostics } = parts;
  const situations$ = explained$.pipe(map(({ situation }) => situation));

  /**
   * Each new value while this replica speaks, and the current one when it starts to. It is said again
   * when a second leader falls silent, since that one's word may have been the last.
   */
  function spoken<Value>(select: (explained: Explained) => Value): Observable<Value> {
    return explained$.pipe(
      map((explained) => ({
        value: explained.situation.speaks ? select(explained) : undefined,
        hasRival: explained.situation.faults.some(({ kind }) => kind === 'rival'),
      })),
      distinctUntilChanged((a, b) => a.value === b.value && a.hasRival === b.hasRival),
      map(({ value }) => value),
      filter((value) => value !== undefined),
    );
  }

  /** Changes as a root cause is learnt or clears, but not as an age rises. */
  function gistOf(reason: KeyedReason): string {
    const { code, chain } = parts.trace(reason);
    return `${keyOf(reason)} ${code} ${chain[0]?.isOver}`;
  }

  function changesOf<Value>(
    initial: Value,
    select: (situation: Situation) => Value,
  ): Observable<[Value, Value]> {
    return situations$.pipe(map(select), startWith(initial), distinctUntilChanged(), pairwise());
  }

  spoken(({ situation }) => permissionOf(situation)).subscribe((permission) =>
    topics.permit(permission),
  );
  spoken(({ situation }) => situation.state).subscribe((state) => {
    topics.state(state);
    parts.onStatePublished();
  });
  spoken(({ situation }) => escalationOf(situation) !== null).subscribe((is) =>
    topics.escalate(is),
  );
  spoken(({ situation, reasons }) =>
    [
      situation.state,
      permissionOf(situation),
      ...[...reasons, ...situation.faults].map(gistOf),
    ].join(),
  ).subscribe(() => topics.status(toStatus(snapshot())));
  spoken(({ situation }) => situation.faults.map(keyOf).join()).subscribe(() =>
    topics.diagnostics(diagnostics(snapshot())),
  );
  changesOf(false, ({ speaks }) => speaks).subscribe(([, speaks]) => {
    if (!speaks) topics.withdraw();
  });

  changesOf('STARTING.standingBy', ({ path }) => path).subscribe(([from, to]) => {
    journal.write({ type: 'transition', from, to }, `${from} -> ${to}`);
  });
  spoken(({ situation }) => situation.path).subscribe(() => topics.telemetry(snapshot));

  return ({ speaks }, tick) => {
    if (speaks) topics.repeatPermission();
    if (speaks && tick % TICKS_PER_TELEMETRY === 0) topics.telemetry(snapshot);
    if (tick % TICKS_PER_DIAGNOSTICS !== 1) return;
    const current = snapshot();
    if (speaks) topics.status(toStatus(current));
    topics.diagnostics(diagnostics(current));
  };
}
