import type { YamlFile } from '../../config/readYamlFile.js';
import { UserError } from '../../config/userError.js';

/** Every section gets a copy of DEFAULT, so the two numbers multiply. */
const MOST_SECTIONS = 5000;
const MOST_KEYS = 50;

type Section = { line: number; entries: Map<string, { line: number; value: string }> };

/**
 * Reads the INI dialect of Python's configparser: `=` or `:`, keys in any case, comments,
 * and a DEFAULT section that the others inherit. Its `%(name)s` references are refused.
 */
export function readIniFile(file: string, text: string): YamlFile {
  const sections = new Map<string, Section>();
  let section: Section | undefined;

  for (const [index, written] of text.split('\n').entries()) {
    const line = index + 1;
    const content = written.trim();
    const refusal = (reason: string): UserError => new UserError(`${file}:${line}: ${reason}`);
    if (content === '' || /^[#;]/.test(content)) continue;

    const name = /^\[(.+)\]/.exec(content)?.[1];
    if (name !== undefined) {
      const earlier = sections.get(name);
      if (sections.size >= MOST_SECTIONS) throw refusal(`more than ${MOST_SECTIONS} sections`);
      if (earlier) throw refusal(`[${name}] is already on line ${earlier.line}`);
      sections.set(name, (section = { line, entries: new Map() }));
      continue;
    }

    if (content.startsWith('```')) throw refusal('this is a Markdown code fence; remove it');
    const split = content.search(/[=:]/);
    if (split < 1) throw refusal('expected [name] or key = value');
    if (!section) throw refusal('a [name] line must come first');
    const key = content.slice(0, split).trim().toLowerCase();
    const value = content
      .slice(split + 1)
      .replace(/\s#.*/, '')
      .trim();
    if (section.entries.size >= MOST_KEYS)
      throw refusal(`a section has more than ${MOST_KEYS} keys`);
    const earlier = section.entries.get(key);
    if (earlier) throw refusal(`"${key}" is already set on line ${earlier.line}`);
    if (value.includes('%('))
      throw refusal('%(name)s references are not supported; write the value');
    section.entries.set(key, { line, value: value.replaceAll('%%', '%') });
  }

  const defaults = sections.get('DEFAULT')?.entries ?? [];
  sections.delete('DEFAULT');
  for (const each of sections.values()) each.entries = new Map([...defaults, ...each.entries]);

  const valuesOf = ({ entries }: Section): object =>
    Object.fromEntries([...entries].map(([key, { value }]) => [key, value]));
  return {
    file,
    value: Object.fromEntries([...sections].map(([name, each]) => [name, valuesOf(each)])),
    lineOf([name, key]) {
      const found = sections.get(String(name));
      return found?.entries.get(String(key))?.line ?? found?.line ?? 1;
    },
  };
}
