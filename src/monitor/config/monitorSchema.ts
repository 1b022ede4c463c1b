import { z } from 'zod';
import { didYouMean } from '../../config/didYouMean.js';
import { aggregatorSchema } from '../diagnostics/index.js';
import { checkSchema } from './checkSchema.js';
import { reactionSchema } from './reactionSchema.js';

/** The monitor's own file format. Times in it are seconds. */
export const monitorSchema = z
  .strictObject({
    checks: z.array(checkSchema).default([]),
    reactions: z.array(reactionSchema).default([]),
    diagnostics: aggregatorSchema.optional().describe('Aggregates /diagnostics into a tree'),
  })
  .superRefine((config, context) => {
    const refuse = (path: PropertyKey[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });

    for (const list of ['checks', 'reactions'] as const) {
      const seen = new Set<string>();
      for (const [index, { name }] of config[list].entries()) {
        if (seen.has(name)) refuse([list, index, 'name'], `"${name}" is used twice`);
        seen.add(name);
      }
    }
    const outputs = new Set(['safety/heartbeat', 'warning/heartbeat', 'safety/watching']);
    for (const [index, { publish }] of config.checks.entries()) {
      if (!publish) continue;
      if (outputs.has(publish.topic)) {
        refuse(
          ['checks', index, 'publish', 'topic'],
          `the monitor publishes ${publish.topic} already`,
        );
      }
      outputs.add(publish.topic);
    }
    const names = new Set(config.checks.map(({ name }) => name));
    for (const [index, { checks }] of config.reactions.entries()) {
      for (const [at, name] of checks.entries()) {
        if (names.has(name)) continue;
        const hint = names.size > 0 ? ` ${didYouMean(name, [...names])}` : '';
        refuse(['reactions', index, 'checks', at], `this file has no check "${name}".${hint}`);
      }
    }
  })
  .meta({ title: 'safety-controller monitor' });

export type MonitorConfig = z.output<typeof monitorSchema>;
/** As it is written, with defaults left out. */
export type MonitorInput = z.input<typeof monitorSchema>;
