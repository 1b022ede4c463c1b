import type { Opening } from '../../formats/incident.js';
import type { Player } from './player.js';
import type { Episode, Judged } from './result.js';

/** What else a reader must know before trusting a result. */
export function caveatsOn(
  { episodes, judged }: { episodes: readonly Episode[]; judged: readonly Judged[] },
  player: Player,
): string[] {
  const rules = judged.filter(({ type }) => type === 'rule');
  const shared = [...new Set(rules.map(({ topic }) => topic))].filter(
    (topic) => (player.find(topic)?.offered.length ?? 0) > 1,
  );
  const isUnended = episodes.some(({ reaction, isOver }) => reaction === 'stop' && !isOver);
  return [
    ...shared.map(
      (topic) =>
        `${topic} had several publishers. A bag does not tell them apart, so they count as one`,
    ),
    ...(isUnended
      ? [
          'The last stop hides what follows it. In a replay nobody resets a latch or acknowledges a fault',
        ]
      : []),
  ];
}

/** `sources` are the rules that were judged. */
export function aboutIncident({ stop }: Opening, at: number, sources: readonly string[]): string {
  const [cause] = stop.causes;
  const isJudged = stop.causes.some(({ source }) => sources.includes(source));
  const told = `The incident's own stop came at ${(at / 1000).toFixed(2)} s, for ${cause?.code ?? 'no known cause'}`;
  return isJudged
    ? told
    : `${told}. No rule that is judged here made it, so this replay cannot show it`;
}
