export type Scalar = string | number | boolean | null;

/** A scalar as it stands in the file, before it has a type. */
export interface WrittenScalar {
  text: string;
  style: 'plain' | 'quoted' | 'block';
  /** The text with a line end wherever YAML has joined two lines with a space. */
  unfolded: string;
  /** The comment that ends a plain scalar, with the spaces before it. */
  comment?: string;
  /** It is plain, and stands in `[...]` or `{...}`, where a comma ends it. */
  isInBrackets?: boolean;
}

/** A YAML value that knows how it was written. A map keeps repeated keys, in order. */
export type YamlNode = { line: number; tag?: string } & (
  | ({ type: 'scalar'; value: Scalar } & WrittenScalar)
  | { type: 'list'; items: YamlNode[] }
  | { type: 'map'; entries: YamlEntry[] }
);

export interface YamlEntry {
  key: string;
  line: number;
  /** The key's own tag. */
  tag?: string;
  node: YamlNode;
}

export const isEmpty = (node: YamlNode): boolean =>
  node.type === 'scalar' && node.style === 'plain' && node.text === '' && !node.tag;

/** A node as plain data. Of a repeated key, the last value counts. */
export function plainValue(node: YamlNode): unknown {
  if (node.type === 'scalar') return node.value;
  if (node.type === 'list') return node.items.map(plainValue);
  return Object.fromEntries(node.entries.map((entry) => [entry.key, plainValue(entry.node)]));
}
