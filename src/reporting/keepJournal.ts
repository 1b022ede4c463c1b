import { distinctUntilChanged, map, pairwise, skipWhile, startWith, type Observable } from 'rxjs';
import { logLevelOf, type Nav2Event } from '../nav2/nav2Event.js';
import type { Journal } from './journal.js';
import type { Explained } from './report.js';
import type { Fault } from '../interlock/rule.js';
import { escalationOf, keyOf, type KeyedReason } from './situation.js';

const REPORT_AGAIN_MS = 10_000;

/** Writes down why things change. A stop's causes are logged in its own line, so they are not here. */
export function keepJournal(
  journal: Journal,
  explained$: Observable<Explained>,
  nav2Events$: Observable<Nav2Event>,
): void {
  nav2Events$.subscribe((event) => journal.write({ type: 'nav2' }, event.text, logLevelOf(event)));

  const situations$ = explained$.pipe(map(({ situation }) => situation));
  const reportedAt = new Map<string, number>();

  /** A mere report has no other line in the log. One that flaps must not flood it. */
  function levelOf({ source, kind, reaction }: Fault): 'warn' | 'debug' {
    const now = performance.now();
    const isRecent = now - (reportedAt.get(source) ?? -Infinity) < REPORT_AGAIN_MS;
    if (reaction !== 'report' || kind === 'unheard' || isRecent) return 'debug';
    reportedAt.set(source, now);
    return 'warn';
  }

  const missingFrom = (others: KeyedReason[]) => (reason: KeyedReason) =>
    !others.some((other) => keyOf(other) === keyOf(reason));

  situations$
    .pipe(
      map(({ faults }): Fault[] => faults),
      startWith([]),
      pairwise(),
    )
    .subscribe(([before, now]) => {
      for (const fault of now.filter(missingFrom(before)))
        journal.write({ type: 'fault', source: fault.source }, fault.text, levelOf(fault));
      for (const fault of before.filter(missingFrom(now)))
        journal.write({ type: 'cleared', source: fault.source }, `over: ${fault.text}`);
    });

  situations$
    .pipe(
      map(escalationOf),
      distinctUntilChanged((a, b) => (a === null) === (b === null)),
      skipWhile((text) => text === null),
    )
    .subscribe((text) => {
      if (text) journal.write({ type: 'escalation' }, `Escalating: ${text}`, 'error');
      else journal.write({ type: 'escalation' }, 'escalate is false again', 'info');
    });

  situations$
    .pipe(
      map(({ isLeading }) => isLeading),
      distinctUntilChanged(),
      skipWhile((isLeading) => !isLeading),
    )
    .subscribe((isLeading) =>
      journal.write({ type: 'replica' }, isLeading ? 'Leading' : 'Standing by', 'info'),
    );
}
