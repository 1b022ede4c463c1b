export interface Arrow {
  from: string;
  to: string;
}

/**
 * The arrows of a transition. States that were left at once are never reported, so there may be
 * several; the shortest way is then taken.
 */
export function arrowsTaken<Each extends Arrow>(
  arrows: readonly Each[],
  transition: Arrow,
): Each[] {
  const [fromParts, toParts] = [transition.from.split('.'), transition.to.split('.')];
  const depth = fromParts.findIndex((part, index) => part !== toParts[index]) + 1;
  const [from, to] = [fromParts.slice(0, depth).join('.'), toParts.slice(0, depth).join('.')];

  const ways = new Map<string, Each[]>([[from, []]]);
  for (const [state, way] of ways) {
    for (const arrow of arrows) {
      if (arrow.from === state && !ways.has(arrow.to)) ways.set(arrow.to, [...way, arrow]);
    }
  }
  return ways.get(to) ?? [];
}
