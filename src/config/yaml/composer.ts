import type { Cursor } from './cursor.js';
import type { YamlEntry, YamlNode } from './yamlNode.js';

const MAX_DEPTH = 64;
/** What all aliases together may stand for, so that a few lines cannot make a huge tree. */
const MAX_VALUES = 200_000;

/** A long text counts as many values. */
const sizeOf = (text: string): number => 1 + Math.floor(text.length / 64);

/** Puts nodes together: anchors, aliases and `<<`, and the limits on what they may expand to. */
export class Composer {
  private readonly anchors = new Map<string, YamlNode>();
  private readonly extents = new Map<YamlNode, { size: number; height: number }>();
  private depth = 0;
  private aliased = 0;

  constructor(private readonly cursor: Cursor) {}

  /** Reads a list or a map, one level down. */
  collection(read: () => YamlNode): YamlNode {
    const tooDeep = `values nest deeper than the limit of ${MAX_DEPTH}`;
    if (++this.depth > MAX_DEPTH) this.cursor.refuse(tooDeep);
    const node = read();
    this.depth--;
    const extent = { size: 1, height: 1 };
    for (const child of childrenOf(node)) {
      const { size, height } = this.extentOf(child);
      extent.size += size;
      extent.height = Math.max(extent.height, height + 1);
    }
    if (node.type === 'map') for (const { key } of node.entries) extent.size += sizeOf(key) - 1;
    if (extent.height > MAX_DEPTH) this.cursor.refuse(tooDeep, node.line);
    this.extents.set(node, extent);
    return node;
  }

  anchor(name: string | undefined, node: YamlNode): YamlNode {
    if (name) this.anchors.set(name, node);
    return node;
  }

  alias(name: string): YamlNode {
    const problem = `*${name} names no complete anchor above it; text that starts with * needs quotes`;
    const node = this.anchors.get(name) ?? this.cursor.refuse(problem);
    this.aliased += this.extentOf(node).size;
    if (this.aliased > MAX_VALUES) {
      this.cursor.refuse(`aliases expand to more than the limit of ${MAX_VALUES} values`);
    }
    return node;
  }

  private extentOf(node: YamlNode): { size: number; height: number } {
    return (
      this.extents.get(node) ?? { size: node.type === 'scalar' ? sizeOf(node.text) : 1, height: 0 }
    );
  }

  /** A map's own keys win over merged ones, and within a list of maps the earlier wins. */
  map(line: number, pairs: [key: YamlNode, value: YamlNode][]): YamlNode {
    const entries: YamlEntry[] = [];
    const merges: YamlNode[][] = [];
    for (const [key, node] of pairs) {
      if (key.type !== 'scalar') {
        this.cursor.refuse('a key must be plain text; is this a {{ template }}?', key.line);
      }
      if (key.text !== '<<' || key.style !== 'plain') {
        entries.push({ key: key.text, line: key.line, tag: key.tag, node });
      } else merges.unshift(node.type === 'list' ? node.items : [node]);
    }
    const keys = new Set(entries.map(({ key }) => key));
    for (const merged of new Set(merges.flat())) {
      if (merged.type !== 'map') this.cursor.refuse('<< merges maps only', merged.line);
      for (const entry of merged.entries) if (!keys.has(entry.key)) entries.push(entry);
      for (const { key } of merged.entries) keys.add(key);
    }
    return { type: 'map', line, entries };
  }
}

function childrenOf(node: YamlNode): YamlNode[] {
  if (node.type === 'map') return node.entries.map((entry) => entry.node);
  return node.type === 'list' ? node.items : [];
}
