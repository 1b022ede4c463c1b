import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { didYouMean } from '../../config/didYouMean.js';
import type { YamlFile, YamlPath } from '../../config/readYamlFile.js';
import { UserError } from '../../config/userError.js';
import { monitorSchema, type MonitorConfig } from './monitorSchema.js';
import { IN_PLAIN_WORDS } from './plainWords.js';

const MAX_PROBLEMS = 20;

/**
 * Checks a file in the native format, fills in defaults and makes its paths absolute. Throws with
 * each mistake by file, line and key.
 */
export function parseMonitorConfig(source: YamlFile): MonitorConfig {
  const result = monitorSchema.safeParse(source.value, IN_PLAIN_WORDS);
  if (!result.success) {
    const problems = result.error.issues.flatMap(explain).slice(0, MAX_PROBLEMS);
    const lines = problems.map(({ path, text }) => {
      const key = path.length > 0 ? `${z.core.toDotPath(path)}: ` : '';
      return `${source.file}:${source.lineOf(path)}: ${key}${text}`;
    });
    throw new UserError(lines.join('\n'));
  }

  const folder = dirname(source.file);
  const { checks, reactions } = result.data;
  for (const item of [...checks, ...reactions.flatMap(({ steps }) => steps)]) {
    if (item.type === 'module') item.path = resolve(folder, item.path);
    if ('command' in item) item.cwd = resolve(folder, item.cwd ?? '.');
  }
  return result.data;
}

function explain(issue: z.core.$ZodIssue): { path: YamlPath; text: string }[] {
  const { path } = issue;
  if (issue.code === 'unrecognized_keys') {
    const known = keysOfType((issue.input as { type?: unknown }).type, path);
    return issue.keys.map((key) => ({
      path: [...path, key],
      text: `unknown key. ${adviceOn(key, (issue.input as Record<string, unknown>)[key], known)}`,
    }));
  }
  return [{ path, text: issue.message }];
}

function adviceOn(key: string, value: unknown, known: string[]): string {
  if (key.includes(':')) return 'Put a space after the colon';
  const hint = didYouMean(key, known);
  if (hint) return hint;
  if (value === null) return 'If a comma has cut a value short, put the whole value in quotes';
  return `The keys here are ${known.join(', ')}`;
}

/** The keys that the map at `path` may have. `type` picks among the kinds of check or step. */
function keysOfType(type: unknown, path: YamlPath): string[] {
  const unwrap = (schema: unknown): unknown =>
    schema instanceof z.ZodDefault || schema instanceof z.ZodOptional ? schema.unwrap() : schema;
  const shapes = (schemas: unknown[]): z.ZodRawShape[] =>
    schemas
      .flatMap<unknown>((schema) => (schema instanceof z.ZodUnion ? schema.options : [schema]))
      .flatMap((schema) => (schema instanceof z.ZodObject ? [schema.shape as z.ZodRawShape] : []));

  let schemas: unknown[] = [monitorSchema];
  for (const key of path) {
    schemas = (
      typeof key === 'number'
        ? schemas.map((schema) => schema instanceof z.ZodArray && schema.element)
        : shapes(schemas).map((shape) => shape[String(key)])
    ).map(unwrap);
  }
  return shapes(schemas)
    .filter((shape) => !shape.type || z.safeParse(shape.type, type).success)
    .flatMap((shape) => Object.keys(shape));
}
