import { Composer } from './composer.js';
import type { Cursor } from './cursor.js';
import { valueOf, type Dialect } from './dialects.js';
import { readBlock, readPlain, readQuoted } from './scalars.js';
import type { WrittenScalar, YamlNode } from './yamlNode.js';

const DASH = /-(?![^ \t\n])/y;
const QUESTION_MARK = /\?(?![^ \t\n])/y;
const COLON = /[ \t]*:(?![^ \t\n])/y;
const ANCHOR = /&[\w./-]+/y;
const ALIAS = /\*[\w./-]*/y;
const TAG = /!<[^> \t\n]*>|![^ \t\n,[\]{}]*/y;
/** Brackets, or an alias with no colon after it. */
const NO_KEY = /[[{]|\*[\w./-]*(?![\w./-]|[ \t]*:)/y;
const NOTHING: WrittenScalar = { style: 'plain', text: '', unfolded: '' };
const NEEDS_QUOTES = 'put the whole value in quotes';

type Pair = [key: YamlNode, value: YamlNode];

interface Properties {
  anchor?: string;
  tag?: string;
}

/** What comes before a node of a block: `- `, `key:`, or one of the rare `? ` and `: `. */
type Opener = 'dash' | 'key' | 'explicit';

/** YAML's grammar. `indent` is always the column of the enclosing block, or -1 at the top. */
export class Parser {
  private readonly composer: Composer;

  constructor(
    private readonly cursor: Cursor,
    private readonly dialect: Dialect,
  ) {
    this.composer = new Composer(cursor);
  }

  documents(): YamlNode[] {
    const { cursor } = this;
    const documents: YamlNode[] = [];
    for (cursor.skipSpace(); cursor.next !== ''; cursor.skipSpace()) {
      if (cursor.take(/^(?:%.*|\.\.\.(?![^ \t\n]))/my)) continue;
      cursor.take(/^---(?![^ \t\n])/my);
      documents.push(this.blockNode(-1, 'dash'));
      this.continuesAt(-1);
    }
    return documents;
  }

  private blockNode(indent: number, opener: Opener): YamlNode {
    const { cursor } = this;
    const properties: Properties = {};
    let { line } = cursor;
    let mayOpenBlock = opener !== 'key';
    for (; ; line = cursor.line, mayOpenBlock = false) {
      cursor.skipSpace();
      const { column, startsLine } = cursor;
      // A key's list, and a `|` or `>`, may stand in the column of the key itself.
      const mayAlign = cursor.sees(/[|>]/y) || (opener !== 'dash' && cursor.sees(DASH));
      if (cursor.endsDocument || (startsLine && column < (mayAlign ? indent : indent + 1))) {
        return this.scalar(NOTHING, properties, line);
      }
      if (startsLine || mayOpenBlock) {
        if (cursor.sees(DASH)) return this.collection(properties, () => this.blockList(column));
        if (this.seesKey()) return this.collection(properties, () => this.blockMap(column));
      }
      if (!this.takeProperty(properties)) break;
    }
    line = cursor.line;
    if (cursor.sees(/[|>]/y)) return this.scalar(readBlock(cursor, indent), properties, line);
    return this.content(properties, indent) ?? cursor.fail(this.whyNoValue(properties));
  }

  private blockList(column: number): YamlNode {
    const { cursor } = this;
    const { line } = cursor;
    const items: YamlNode[] = [];
    do {
      this.refuseTab();
      cursor.take(DASH);
      items.push(this.blockNode(column, 'dash'));
    } while (this.continuesAt(column) && cursor.sees(DASH));
    return { type: 'list', line, items };
  }

  private blockMap(column: number): YamlNode {
    const { line } = this.cursor;
    const pairs: Pair[] = [];
    do pairs.push(this.blockPair(column));
    while (this.continuesAt(column));
    return this.composer.map(line, pairs);
  }

  private blockPair(column: number): Pair {
    const { cursor } = this;
    this.refuseTab();
    if (cursor.take(QUESTION_MARK)) {
      const key = this.blockNode(column, 'explicit');
      const hasValue = this.continuesAt(column) && cursor.take(COLON);
      return [key, hasValue ? this.blockNode(column, 'explicit') : this.nothing(key.line)];
    }
    const problem = cursor.sees(DASH)
      ? 'a list item stands among keys; check its indentation'
      : 'expected "key: value", with a space after the colon';
    return [this.takeKey() ?? cursor.fail(problem), this.blockNode(column, 'key')];
  }

  /** Goes to the next line with content, and says whether that belongs to the block at `column`. */
  private continuesAt(column: number): boolean {
    const { cursor } = this;
    cursor.skipSpace();
    if (cursor.endsDocument) return false;
    if (!cursor.startsLine) {
      cursor.fail(
        cursor.next === ':'
          ? `": " cannot stand in a value; check the indentation, or ${NEEDS_QUOTES}`
          : `more text follows a complete value; ${NEEDS_QUOTES}`,
      );
    }
    if (cursor.column > column) cursor.fail('this indentation fits none of the lines above');
    return cursor.column === column;
  }

  private refuseTab(): void {
    const { cursor } = this;
    if (cursor.startsLine && cursor.before.includes('\t')) cursor.fail('a tab cannot indent');
  }

  private seesKey(): boolean {
    const { place } = this.cursor;
    const isKey = this.cursor.sees(QUESTION_MARK) || this.takeKey() !== undefined;
    this.cursor.place = place;
    return isKey;
  }

  /** Takes `key:`, if that is what comes. */
  private takeKey(): YamlNode | undefined {
    const { cursor } = this;
    const { place } = cursor;
    const properties: Properties = {};
    while (this.takeProperty(properties)) cursor.take(/[ \t]*/y);
    const key = cursor.sees(NO_KEY) ? undefined : this.content({ tag: properties.tag }, Infinity);
    if (key && cursor.line === place.line && cursor.take(COLON)) {
      return this.composer.anchor(properties.anchor, key);
    }
    cursor.place = place;
    return undefined;
  }

  private takeProperty(properties: Properties): boolean {
    const anchor = properties.anchor ? undefined : this.cursor.take(ANCHOR);
    if (anchor) properties.anchor = anchor.slice(1);
    const tag = anchor || properties.tag ? undefined : this.cursor.take(TAG);
    if (tag) properties.tag = tag.replace(/^!<tag:yaml\.org,2002:(.*)>$/, '!!$1');
    return Boolean(anchor ?? tag);
  }

  /** An alias, brackets, or a scalar with or without quotes. */
  private content(properties: Properties, indent: number | 'in brackets'): YamlNode | undefined {
    const { cursor } = this;
    const { line } = cursor;
    const alias = properties.tag ? undefined : cursor.take(ALIAS);
    if (alias) return this.composer.alias(alias.slice(1));
    if (cursor.sees(/[[{]/y)) return this.collection(properties, () => this.brackets());
    const written =
      readQuoted(cursor) ??
      (indent === 'in brackets' ? readPlain(cursor, -1, true) : readPlain(cursor, indent));
    return written && this.scalar(written, properties, line);
  }

  /** Inside brackets, indentation means nothing. */
  private brackets(): YamlNode {
    const { cursor } = this;
    const { line } = cursor;
    const open = cursor.take(/[[{]/y);
    const close = open === '[' ? ']' : '}';
    const pairs: Pair[] = [];
    const items: YamlNode[] = [];
    for (cursor.skipSpace(); cursor.next !== close; cursor.skipSpace()) {
      const isKey = cursor.take(/\?/y) !== undefined;
      if (cursor.next === ',' && !isKey) cursor.fail('nothing stands before this comma');
      const first = this.bracketedNode();
      const value = cursor.take(/:/y) ? this.bracketedNode() : undefined;
      const pair: Pair = [first, value ?? this.nothing(first.line)];
      if (open === '{') pairs.push(pair);
      else if (!isKey && !value) items.push(first);
      else items.push(this.composer.collection(() => this.composer.map(first.line, [pair])));
      if (cursor.next === close || cursor.take(/,/y)) continue;

      if (cursor.sees(/[[{]/y) && !cursor.startsLine) {
        const text = /[^\s:,]{0,40}$/.exec(cursor.before.slice(-40))?.[0] ?? '';
        const part = text + cursor.peek(/[^\]}\n]{0,20}[\]}]?/y);
        cursor.fail(`${part} cannot stand unquoted inside ${open}...${close}; ${NEEDS_QUOTES}`);
      }
      if (cursor.endsDocument) cursor.fail(`the ${open} that opens here is never closed`, line);
      cursor.fail(
        `expected a comma, or the ${close} for the ${open} on line ${line}; if neither is missing, ${NEEDS_QUOTES}`,
      );
    }
    cursor.take(/[\]}]/y);
    return open === '[' ? { type: 'list', line, items } : this.composer.map(line, pairs);
  }

  private bracketedNode(): YamlNode {
    const { cursor } = this;
    const { line } = cursor;
    const properties: Properties = {};
    do cursor.skipSpace();
    while (this.takeProperty(properties));
    const node = cursor.endsDocument ? undefined : this.content(properties, 'in brackets');
    cursor.skipSpace();
    return node ?? this.scalar(NOTHING, properties, line);
  }

  private whyNoValue({ tag }: Properties): string {
    if (tag) return `YAML takes "${tag}" for a tag; in an expression, write \`not\``;
    return `a value cannot start with "${this.cursor.next}"; ${NEEDS_QUOTES}`;
  }

  private collection({ anchor, tag }: Properties, read: () => YamlNode): YamlNode {
    return this.composer.anchor(anchor, Object.assign(this.composer.collection(read), { tag }));
  }

  private scalar(written: WrittenScalar, { anchor, tag }: Properties, line: number): YamlNode {
    const value = valueOf(written, tag, this.dialect);
    return this.composer.anchor(anchor, { type: 'scalar', line, tag, value, ...written });
  }

  private nothing(line: number): YamlNode {
    return this.scalar(NOTHING, {}, line);
  }
}
