import { printable, section } from '../status/terminal.js';
import {
  describeFaults,
  describeLength,
  describeMargin,
  inSeconds,
  summariseReplay,
} from './replayWords.js';
import type { ReplayResult } from './result.js';

/** A result for a terminal: the answer first, then what it rests on. */
export function formatResult(result: ReplayResult): string {
  const { namespace, episodes, judged, leftOut, caveats } = result;
  return printable([
    ...summariseReplay(result),
    ...(namespace === '/' ? [] : [`The robot is ${namespace}.`]),
    ...section(
      'What would have happened',
      episodes.map((it) => [
        inSeconds(it.start),
        it.reaction,
        describeLength(it),
        it.cause,
        it.text,
      ]),
    ),
    ...section(
      'How near each came',
      judged.map((it) => [
        it.type,
        it.name,
        describeFaults(it),
        it.margins.map(describeMargin).join('; '),
      ]),
    ),
    ...section(
      'Left out',
      leftOut.map(({ type, name, why }) => [type, name, why]),
    ),
    ...(caveats.length > 0 ? ['', ...caveats.map((caveat) => `Note: ${caveat}.`)] : []),
  ]);
}
