import { specOf, type ParameterSchema } from './parameter.js';
import { matchesNode, parseParameterFile } from './parameterSections.js';
import { parseYaml, type YamlEntry } from './parseYaml.js';
import { readTextFile } from './readTextFile.js';
import { repeatedRules } from './repeatedRules.js';
import type { ParameterSource } from './rosArgs.js';
import { SectionReach, type Missed, type ParameterReader } from './sectionReach.js';
import { UserError } from './userError.js';
import { repeatsIn } from './yaml/traps.js';

/** A value that a file or a `-p` gives to a key. */
export interface Assignment extends YamlEntry {
  /** `file:line`, or the `-p` argument. */
  origin: string;
  /** In a section for all nodes, where it may be meant for another: our rules' keys beside it. */
  ruleKeysBeside?: string[];
}

/** What one source holds for one node. Each remark starts with its place. */
export interface Assignments {
  assignments: Assignment[];
  remarks: Omit<Missed, 'line'>[];
}

function fromFile(file: string, reader: ParameterReader, schema: ParameterSchema): Assignments {
  const warnings: string[] = [];
  const sections = parseParameterFile(readTextFile(file, warnings), file);
  const reach = new SectionReach(sections, reader, schema);
  if (reach.ours.length === 0) {
    const found = [...new Set(sections.map(({ pattern }) => pattern))].join(', ') || 'none';
    throw new UserError(
      `${file}:${sections[0]?.line ?? 1}: no section for the node ${reader.fullName} (found: ${found}). ` +
        `Put its ros__parameters under ${reach.advice}`,
    );
  }
  const repeats = [...new Set(reach.ours.map(({ pattern }) => pattern))].flatMap((name) => {
    const alike = reach.ours
      .filter(({ pattern }) => pattern === name)
      .map((it) => ({ ...it, entries: it.entries.filter(({ key }) => reach.isKnown(key)) }));
    return [...repeatedRules(alike), ...repeatsIn(alike.flatMap(({ entries }) => entries))];
  });
  return {
    assignments: reach.ours.flatMap(({ pattern, entries }) => {
      const ruleKeys = entries
        .map(({ key }) => key)
        .filter((key) => key.includes('.') && specOf(schema, key));
      const ruleKeysBeside = pattern.endsWith('*') ? ruleKeys : undefined;
      return entries.map((entry) => ({
        ...entry,
        origin: `${file}:${entry.line}`,
        ruleKeysBeside,
      }));
    }),
    remarks: [
      ...warnings.map((text) => ({ type: 'warning' as const, text })),
      ...[...reach.missed(), ...repeats].map((it) => ({
        ...it,
        text: `${file}:${it.line}: ${it.text}`,
      })),
    ],
  };
}

function fromRule(text: string, reader: ParameterReader, schema: ParameterSchema): Assignments {
  const origin = `-p ${text}`;
  const [, target, key, value] = /^(?:([^:]+):)?([^:]+):=(.*)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined) {
    throw new UserError(`${origin}: expected name:=value`);
  }
  const entry = { key, line: 1, node: parseYaml(value || "''", origin, 'rcl') };
  const pattern = target?.includes('/') ? target : `/**/${target ?? '*'}`;
  const names = [reader.fullName, reader.sharedName ?? reader.fullName];
  if (!names.some((name) => matchesNode(pattern, name))) {
    const reach = new SectionReach([{ pattern, line: 1, entries: [entry] }], reader, schema);
    const remarks = reach.missed().map((it) => ({ ...it, text: `${origin}: ${it.text}` }));
    return { assignments: [], remarks };
  }
  // Nobody writes a comment on a command line.
  if (entry.node.type === 'scalar' && entry.node.comment) {
    throw new UserError(
      `${origin}: YAML takes "${entry.node.comment.trim()}" for a comment; put the value in quotes, inside the shell's own`,
    );
  }
  return { assignments: [{ ...entry, origin }], remarks: [] };
}

export function assignmentsOf(
  source: ParameterSource,
  reader: ParameterReader,
  schema: ParameterSchema,
): Assignments {
  return source.type === 'file'
    ? fromFile(source.path, reader, schema)
    : fromRule(source.text, reader, schema);
}
