import type { ControllerParameters } from '../../config/controllerSchema.js';
import { inputRules } from '../../interlock/rows.js';

/** The rules whose fields could not be checked, by the reason. They are checked when they run. */
export function describeUntyped(untyped: ReadonlyMap<string, string>): string[] {
  const names = new Map<string, string[]>();
  for (const [name, why] of untyped) names.set(why, [...(names.get(why) ?? []), name]);
  return [...names].map(([why, all]) => `not typed until it runs: ${all.join(', ')} (${why})`);
}

/** A file cannot show that anybody publishes these, and neither does their silence. */
export function describeUnvouched(parameters: ControllerParameters): string[] {
  const rules = inputRules(parameters).filter(({ ifSilent }) => ifSilent === 'ok');
  const topics = [...new Set(rules.map(({ topic }) => topic))].join(', ');
  if (!topics) return [];
  return [
    `a misspelt or dead topic goes unnoticed: ${topics} (if_silent is ok; doctor looks for publishers)`,
  ];
}
