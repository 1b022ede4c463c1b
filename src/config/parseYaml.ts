import {
  CORE_SCHEMA,
  EVENT_ID,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  YAMLException,
} from 'js-yaml';
import type { Event, ScalarEvent } from 'js-yaml';
import { UserError } from './userError.js';

const MAX_DEPTH = 64;
/** Counted with aliases expanded, so that a few lines cannot stand for a huge tree. */
const MAX_VALUES = 200_000;

export type Scalar = string | number | boolean | null;

/** A YAML value that knows its line. A map keeps repeated keys, in order. */
export type YamlNode =
  | { type: 'scalar'; line: number; value: Scalar; text: string }
  | { type: 'list'; line: number; items: YamlNode[] }
  | { type: 'map'; line: number; entries: YamlEntry[] };

export interface YamlEntry {
  key: string;
  line: number;
  node: YamlNode;
}

/** Parses one document. `file` is for messages only. */
export function parseYaml(source: string, file: string): YamlNode {
  const events = readEvents(source, file);
  const anchors = new Map<string, { node: YamlNode; size: number; height: number }>();
  const lineAt = createLineCounter(source);
  let next = 0;
  let values = 0;
  let deepest = 0;

  function fail(line: number, problem: string): never {
    throw new UserError(`${file}:${line}: ${problem}`);
  }

  function readNode(depth: number): YamlNode {
    const event = events[next++];
    if (!event || !('anchorStart' in event)) throw new Error('js-yaml gave no node');
    const anchor = source.slice(event.anchorStart, event.anchorEnd);

    if (event.type === EVENT_ID.ALIAS) {
      const line = lineAt(event.anchorStart);
      const target =
        anchors.get(anchor) ?? fail(line, `*${anchor} names no complete anchor above it`);
      values += target.size;
      deepest = Math.max(deepest, depth + target.height);
      if (values > MAX_VALUES)
        fail(line, `aliases expand to more than the limit of ${MAX_VALUES} values`);
      if (deepest > MAX_DEPTH) fail(line, `aliases nest deeper than the limit of ${MAX_DEPTH}`);
      return target.node;
    }

    const [valuesBefore, deepestBefore] = [values++, deepest];
    deepest = depth;
    let node: YamlNode;
    if (event.type === EVENT_ID.SCALAR) {
      node = { type: 'scalar', line: lineAt(event.valueStart), ...readScalar(source, event) };
    } else if (event.type === EVENT_ID.SEQUENCE) {
      node = {
        type: 'list',
        line: lineAt(event.start),
        items: untilPop(() => readNode(depth + 1)),
      };
    } else {
      node = { type: 'map', line: lineAt(event.start), entries: readEntries(depth + 1) };
    }
    if (anchor) anchors.set(anchor, { node, size: values - valuesBefore, height: deepest - depth });
    deepest = Math.max(deepest, deepestBefore);
    return node;
  }

  function readEntries(depth: number): YamlEntry[] {
    const written = untilPop(() => {
      const key = readNode(depth);
      if (key.type !== 'scalar') fail(key.line, 'a key must be plain text');
      return { key: key.text, line: key.line, node: readNode(depth) };
    });
    const entries = written.filter(({ key }) => key !== '<<');
    const keys = new Set(entries.map(({ key }) => key));
    for (const { line, node } of written.filter(({ key }) => key === '<<')) {
      for (const merged of node.type === 'list' ? node.items : [node]) {
        if (merged.type !== 'map') fail(line, '<< merges maps only');
        for (const entry of merged.entries) if (!keys.has(entry.key)) entries.push(entry);
        for (const { key } of merged.entries) keys.add(key);
      }
    }
    return entries;
  }

  function untilPop<T>(read: () => T): T[] {
    const results: T[] = [];
    while (events[next]?.type !== EVENT_ID.POP) results.push(read());
    next++;
    return results;
  }

  const documents: YamlNode[] = [];
  while (events[next++]) documents.push(...untilPop(() => readNode(0)));
  const [first, second] = documents.filter((node) => node.type !== 'scalar' || node.value !== null);
  if (second) fail(second.line, 'a second YAML document starts here; use one document a file');
  return first ?? { type: 'scalar', line: 1, value: null, text: '' };
}

function readEvents(source: string, file: string): Event[] {
  try {
    return parseEvents(source, { maxDepth: MAX_DEPTH });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new UserError(`${file}:${(error.mark?.line ?? 0) + 1}: not valid YAML: ${error.reason}`);
  }
}

function readScalar(source: string, event: ScalarEvent): { value: Scalar; text: string } {
  const text = getScalarValue(source, event);
  const isText =
    event.style !== SCALAR_STYLE.PLAIN || source.slice(event.tagStart, event.tagEnd) === '!!str';
  if (isText) return { value: text, text };
  // rcl and PyYAML both read these as booleans; YAML 1.2 does not.
  if (/^(yes|Yes|YES|on|On|ON)$/.test(text)) return { value: true, text };
  if (/^(no|No|NO|off|Off|OFF)$/.test(text)) return { value: false, text };
  return { value: CORE_SCHEMA.resolveImplicitScalarTag(text).value as Scalar, text };
}

/** Offsets arrive in rising order; an empty value has none (-1) and stays on its key's line. */
function createLineCounter(source: string): (offset: number) => number {
  let position = 0;
  let line = 1;
  return (offset) => {
    for (; position < offset; position++) if (source[position] === '\n') line++;
    return line;
  };
}
