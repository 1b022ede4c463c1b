import { basename } from 'node:path';
import { caveatsOf } from '../explain/explainIncident.js';
import type { Incident } from '../explain/readIncident.js';
import { speedsOf, type SpeedSample, type Stream } from '../explain/speedsOf.js';
import type { Replay, SpeedRow } from './view.js';

/** After this, the line of a stream that has fallen silent breaks off. */
const HOLD_MS = 500;

/** An incident as the page needs it. The plot gets every recorded message, not only the snapshots. */
export function toReplay(incident: Incident): Replay {
  const { path, stop, events, snapshots } = incident;
  const latest = new Map<Stream, SpeedSample>();
  const moments = [...speedsOf(incident), ...snapshots].sort((a, b) => a.time - b.time);
  let state = snapshots[0];
  const speeds = moments.map((moment): SpeedRow => {
    if ('stream' in moment) latest.set(moment.stream, moment);
    else state = moment;
    const held = (stream: Stream): SpeedRow[Stream] => {
      const sample = latest.get(stream);
      return sample && moment.time - sample.time < HOLD_MS
        ? { linear: sample.linear, angular: sample.angular }
        : null;
    };
    return {
      time: moment.time,
      commanded: held('commanded'),
      gated: held('gated'),
      measured: held('measured'),
      limit: state?.gate.limit ?? { linear: null, angular: null },
      permission: state?.permission,
    };
  });
  return { name: basename(path), caveats: caveatsOf(incident), stop, events, snapshots, speeds };
}
