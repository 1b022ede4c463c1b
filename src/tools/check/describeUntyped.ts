/** The rules whose fields could not be checked, by the reason. They are checked when they run. */
export function describeUntyped(untyped: ReadonlyMap<string, string>): string[] {
  const names = new Map<string, string[]>();
  for (const [name, why] of untyped) names.set(why, [...(names.get(why) ?? []), name]);
  return [...names].map(([why, all]) => `not typed until it runs: ${all.join(', ')} (${why})`);
}
