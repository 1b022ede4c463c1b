import type { ParameterSection } from './parameterSections.js';
import type { Trap } from './yaml/traps.js';

const ruleOf = (key: string): string | undefined => /^rules\.([^.]+)\./.exec(key)?.[1];

/**
 * Refuses a name that two rules have, in sections for one node. ROS would make one rule of the two,
 * and leave a topic unwatched. A later section may still change keys of an earlier one's rule.
 */
export function repeatedRules(sections: readonly ParameterSection[]): Trap[] {
  const traps = new Map<string, Trap>();
  const topicLines = new Map<string, number>();
  for (const { entries } of sections) {
    const headings = new Map<string, { line: number }>();
    for (const { key, line, heading } of entries) {
      const name = ruleOf(key);
      if (name === undefined) continue;
      const isHeaded = heading?.key === `rules.${name}`;
      if (isHeaded && !headings.has(name)) headings.set(name, heading);
      const isTopic = key === `rules.${name}.topic`;
      const first = headings.get(name);
      const isHeadedAgain = isHeaded && first !== heading;
      const earlier = isHeadedAgain ? first?.line : isTopic ? topicLines.get(name) : undefined;
      if (isTopic) topicLines.set(name, line);
      if (earlier === undefined || traps.has(name)) continue;
      traps.set(name, {
        type: 'refusal',
        line: isHeadedAgain ? heading.line : line,
        text: isHeadedAgain
          ? `the rule name "${name}" is used twice, first on line ${earlier}, and the two would become one; give each rule a name of its own`
          : `rule "${name}" has a topic on line ${earlier} already, which would go unwatched; give each rule a name of its own`,
      });
    }
  }
  return [...traps.values()];
}
