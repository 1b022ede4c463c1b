/**
 * Reads the YAML that libyaml reads, and so rcl and PyYAML. They allow layouts that YAML 1.2 forbids
 * and the JavaScript libraries refuse, such as a closing bracket in the column of its key.
 * test/config/agreesWithRos.test.ts holds the reader to both.
 */
import { UserError } from './userError.js';
import { Cursor } from './yaml/cursor.js';
import type { Dialect } from './yaml/dialects.js';
import { Parser } from './yaml/parser.js';
import { isEmpty, type YamlNode } from './yaml/yamlNode.js';

export type { YamlEntry, YamlNode } from './yaml/yamlNode.js';

/** The documents that are not empty. `file` is for messages only. */
export function parseYamlDocuments(source: string, file: string, dialect: Dialect): YamlNode[] {
  const text = source.replace(/\r\n?|[\x85\u2028\u2029]/g, '\n');
  const cursor = new Cursor(text, file);
  cursor.take(/(?:[\t\n]|[^\0-\x1f])*/y); // eslint-disable-line no-control-regex
  if (cursor.next !== '')
    cursor.fail(`this line has the control code ${cursor.next.charCodeAt(0)}`);
  const documents = new Parser(new Cursor(text, file), dialect).documents();
  return documents.filter((node) => !isEmpty(node));
}

/** Parses a file of one document. */
export function parseYaml(source: string, file: string, dialect: Dialect = 'native'): YamlNode {
  const [first, second] = parseYamlDocuments(source, file, dialect);
  if (second) {
    throw new UserError(
      `${file}:${second.line}: a second YAML document starts here; use one document a file`,
    );
  }
  return first ?? { type: 'scalar', line: 1, value: null, style: 'plain', text: '', unfolded: '' };
}
