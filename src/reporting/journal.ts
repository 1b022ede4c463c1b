import { Subject, type Observable } from 'rxjs';
import type { Logger } from '../ros/logger.js';
import type { ControllerEvent, EventDetail } from '../formats/telemetry.js';

const KEPT_EVENTS = 40;

export interface Journal {
  events$: Observable<ControllerEvent>;
  latest(): ControllerEvent[];
  write(detail: EventDetail, text: string, level?: 'debug' | 'info' | 'warn' | 'error'): void;
}

/** What happened, once each: to the log, to the inspector and to the incident recorder. */
export function createJournal(log: Logger): Journal {
  const events$ = new Subject<ControllerEvent>();
  const latest: ControllerEvent[] = [];
  let id = 0;

  return {
    events$,
    latest: () => [...latest],
    write(detail, text, level = 'debug') {
      const event = { ...detail, id: ++id, time: Date.now(), text };
      if (latest.push(event) > KEPT_EVENTS) latest.shift();
      log[level](text);
      events$.next(event);
    },
  };
}
