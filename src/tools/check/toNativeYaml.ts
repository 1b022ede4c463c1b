import { isDeepStrictEqual } from 'node:util';
import { dump } from 'js-yaml';
import { z } from 'zod';
import { monitorSchema, type MonitorConfig } from '../../monitor/config/index.js';

type Fields = Record<string, unknown>;

function withoutDefaults(schema: unknown, value: unknown): unknown {
  if (schema instanceof z.ZodDefault && isDeepStrictEqual(value, schema.def.defaultValue)) {
    return undefined;
  }
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodOptional) {
    return value === undefined ? value : withoutDefaults(schema.unwrap(), value);
  }
  if (schema instanceof z.ZodArray) {
    return (value as unknown[]).map((item) => withoutDefaults(schema.element, item));
  }
  if (schema instanceof z.ZodDiscriminatedUnion) {
    const options = schema.options as z.ZodObject<{ type: z.ZodLiteral }>[];
    const { type } = value as Fields;
    return withoutDefaults(
      options.find(({ shape }) => shape.type.value === type),
      value,
    );
  }
  if (!(schema instanceof z.ZodObject)) return value;
  return Object.fromEntries(
    Object.entries(schema.shape)
      .map(([key, inner]) => [key, withoutDefaults(inner, (value as Fields)[key])])
      .filter(([, kept]) => kept !== undefined),
  );
}

/** The text of a native file that means the same, with only what differs from the defaults. */
export function toNativeYaml(config: MonitorConfig): string {
  return dump(withoutDefaults(monitorSchema, config), { lineWidth: -1, noRefs: true });
}
