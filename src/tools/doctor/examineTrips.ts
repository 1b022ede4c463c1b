import type { InputReport } from '../../formats/telemetry.js';
import { wasDrilled } from '../drill/drilledRules.js';
import { isInUse, WATCHING_RULE } from '../drill/trials.js';
import { advice, ok, type Finding, type Survey } from './survey.js';

/** A rule that is healthy may be one that cannot trip, and only tripping it tells the two apart. */
export function examineTrips({ controller, rules, pastCauses = [] }: Survey): Finding[] {
  if (typeof controller === 'string') return [];
  const causes = controller.stops.flatMap((stop) => stop.causes);

  function hasTripped(rule: InputReport): boolean {
    const { name, condition, problem, age } = rule;
    if ((condition === 'bad' && !problem) || wasDrilled(rule)) return true;
    if (causes.some(({ source, chain }) => source === name && chain.length > 0)) return true;
    // The history goes by names, and this one's topic may have been changed since.
    const codes = [...causes.map(({ code }) => code), ...(age === null ? [] : pastCauses)];
    return codes.includes(`${name}:bad_value`);
  }

  const judged = rules.filter((rule) => rule.topic && isInUse(rule) && rule.name !== WATCHING_RULE);
  const untried = judged.filter((rule) => !hasTripped(rule)).map(({ name }) => name);
  if (untried.length === 0)
    return judged.length > 0 ? [ok('Every rule has been seen to trip.')] : [];
  return [
    advice(
      `Never seen to trip: ${untried.join(', ')}. A mistyped topic or condition can look healthy for ever.`,
      'Trip each under "safety-controller drill DIR".',
    ),
  ];
}
