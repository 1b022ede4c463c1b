import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import rosmsg from '@foxglove/rosmsg';

/** A message's fields first, then those of each type that it holds, by name. */
export type Definition = ReturnType<typeof rosmsg.parse>;
export type Field = Definition[number]['definitions'][number];

const SECTIONS: Record<string, number> = { Request: 0, Goal: 0, Response: 1, Feedback: 2 };
const loaded = new Map<string, Promise<Field[]>>();

/**
 * Reads a type from the installed interface files: `pkg/msg/Name`, `pkg/srv/Name_Request`,
 * `pkg/action/Name_Goal` and the like. It does not block, and needs no generated code.
 */
export async function loadDefinition(type: string): Promise<Definition> {
  return (await loadWithConstants(type)).map(({ name, definitions }) => ({
    name,
    definitions: definitions.filter((field) => !field.isConstant),
  }));
}

/** The same, with each type's constants among its fields. */
export async function loadWithConstants(type: string): Promise<Definition> {
  const definition: Definition = [];
  const names = new Set([type]);
  for (const name of names) {
    const fields = await fieldsOf(name);
    definition.push({ name, definitions: fields });
    for (const field of fields) if (field.isComplex) names.add(field.type);
  }
  return definition;
}

function fieldsOf(type: string): Promise<Field[]> {
  const fields = loaded.get(type) ?? readFields(type);
  loaded.set(type, fields);
  return fields;
}

function partsOf(type: string): Record<'pkg' | 'kind' | 'name' | 'part', string> {
  const [, pkg = '', kind = '', name = '', part = ''] =
    /^(\w+)\/(msg|srv|action)\/([^\W_]+)(?:_(\w+))?$/.exec(type) ?? [];
  return { pkg, kind, name, part };
}

/** The lines of one type in its installed file. */
export async function readInterface(type: string): Promise<string> {
  const { pkg, kind, name, part } = partsOf(type);
  if (part === 'FeedbackMessage')
    return `unique_identifier_msgs/UUID goal_id\n${pkg}/${name}_Feedback feedback`;
  const text = await readInstalled(join('share', pkg, kind, `${name}.${kind}`), type);
  return withoutComments(text.split(/^---\s*$/m)[SECTIONS[part] ?? 0] ?? '');
}

/** A parser would take a line of = in a comment for the start of another type. */
const withoutComments = (text: string): string => text.replace(/^\s*#.*$/gm, '').trim();

async function readFields(type: string): Promise<Field[]> {
  const { pkg, name, part } = partsOf(type);
  if (part === 'FeedbackMessage') {
    return [
      { name: 'goal_id', type: 'unique_identifier_msgs/msg/UUID', isComplex: true },
      { name: 'feedback', type: `${pkg}/action/${name}_Feedback`, isComplex: true },
    ];
  }
  return parseInterface(type, await readInterface(type));
}

/** The fields and constants in the text of one type. */
export function parseInterface(type: string, text: string): Field[] {
  const { pkg } = partsOf(type);
  const [parsed] = rosmsg.parse(withoutComments(text), { ros2: true, skipTypeFixup: true });
  const inFull = (short: string): string =>
    short.includes('/') ? short.replace(/\/(msg\/)?/, '/msg/') : `${pkg}/msg/${short}`;
  return (parsed?.definitions ?? []).map((field) =>
    field.isComplex ? { ...field, type: inFull(field.type) } : field,
  );
}

export const installPrefixes = (): string[] =>
  (process.env.AMENT_PREFIX_PATH ?? '').split(':').filter(Boolean);

async function readInstalled(path: string, type: string): Promise<string> {
  for (const prefix of installPrefixes()) {
    const text = await readFile(join(prefix, path), 'utf8').catch(() => undefined);
    if (text !== undefined) return text;
  }
  throw new Error(`the type ${type} is not installed; source the workspace that has it`);
}
