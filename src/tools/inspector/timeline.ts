import type { ControllerEvent, Snapshot, StopReport } from '../../formats/telemetry.js';
import type { SpeedRow, View } from './view.js';

const KEPT = { events: 150, stops: 20, speeds: 600 };

export type News = Partial<Pick<View, 'events' | 'stops'>> & Pick<View, 'speeds'>;

export interface Timeline {
  hear(snapshot: Snapshot): void;
  /** Returns a function that gives whatever its caller has not had yet, however seldom it calls. */
  follow(): () => News;
}

/** Nav2 has news at every replan. It is counted apart, so that it never pushes out a stop. */
function trim(events: ControllerEvent[]): ControllerEvent[] {
  const room = { nav2: KEPT.events, other: KEPT.events };
  return events
    .toReversed()
    .filter(({ type }) => room[type === 'nav2' ? 'nav2' : 'other']-- > 0)
    .reverse();
}

/** Gathers the history that overlapping snapshots tell, across restarts of the controller. */
export function createTimeline(): Timeline {
  let events: ControllerEvent[] = [];
  let stops: StopReport[] = [];
  const speeds: SpeedRow[] = [];
  let speedCount = 0;
  let current: string | undefined;
  // A replica that leads again repeats events that were already taken.
  const lastEventOf = new Map<string, number>();

  function takeEvents({ instance, node, time, events: told }: Snapshot): void {
    const last = lastEventOf.get(instance);
    const fresh = told.filter(({ id }) => id > (last ?? 0));
    const missed = last === undefined ? 0 : (fresh[0]?.id ?? last + 1) - last - 1;
    const notes = [
      ...(current !== undefined && current !== instance
        ? [`Now hearing ${last === undefined ? 'a new process of ' : ''}${node}`]
        : []),
      ...(missed > 0 ? [`${missed} events were lost on the way here`] : []),
    ].map((text) => ({ type: 'replica' as const, id: 0, time: fresh[0]?.time ?? time, text }));
    current = instance;
    lastEventOf.set(instance, fresh.at(-1)?.id ?? last ?? 0);
    if (notes.length + fresh.length > 0) events = trim([...events, ...notes, ...fresh]);
  }

  function takeStop(stop: StopReport): void {
    const index = stops.findIndex(({ id, time }) => id === stop.id && time === stop.time);
    if (index < 0) stops = [...stops, stop].slice(-KEPT.stops);
    else if (JSON.stringify(stops[index]) !== JSON.stringify(stop)) stops = stops.with(index, stop);
  }

  return {
    hear(snapshot) {
      takeEvents(snapshot);
      snapshot.stops.forEach(takeStop);
      const { time, permission } = snapshot;
      const { commanded, gated, measured, limit } = snapshot.gate;
      speeds.push({ time, commanded, gated, measured, limit, permission });
      if (speeds.length > KEPT.speeds) speeds.shift();
      speedCount++;
    },

    follow() {
      let had: { events?: unknown; stops?: unknown; speedCount: number } = { speedCount: 0 };
      return () => {
        const news = {
          ...(had.events !== events && { events }),
          ...(had.stops !== stops && { stops }),
          speeds: speeds.slice(Math.max(0, speeds.length - (speedCount - had.speedCount))),
        };
        had = { events, stops, speedCount };
        return news;
      };
    },
  };
}
