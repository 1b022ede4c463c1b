import { implicitValue } from './dialects.js';
import { invisibleIn } from './syntaxCauses.js';
import type { YamlEntry, YamlNode } from './yamlNode.js';

/** A place where YAML, by its own rules, reads something other than what a person sees. */
export interface Trap {
  type: 'refusal' | 'warning';
  line: number;
  text: string;
}

type ScalarNode = YamlNode & { type: 'scalar' };

/** The keys, in any of the formats, whose text is Python, and those whose text is for people. */
const CODE =
  /(^|\.)(healthy_while|fault_when|expression|function|condition|signal_lambdas|args|(msg|topic|service|goal)_args)$/;
const PROSE = /^(description|message|subject)$/;
/** A comment that reads like the rest of an expression. */
const GOES_ON = /^\s*#\s*((and|or)\b.*\w\.\w|[=!<>]=|[<>] ?[\d.-]+$)/;

const isCode = (key: string, text: string): boolean =>
  CODE.test(key) || (!PROSE.test(key) && /\bmsg\./.test(text));

const STRINGS = /'[^'\n]*'|"[^"\n]*"/g;
const withoutStrings = (code: string): string =>
  code.replace(STRINGS, (string) => '_'.repeat(string.length));
const short = (text: string): string => JSON.stringify(text.trim().slice(0, 60));

/** Whether a tag says no more than what the value is anyway. Emitters write such tags. */
function isHarmless(tag: string, node: YamlNode): boolean {
  if (node.type === 'map') return /^!!(map|python\/dict)$/.test(tag);
  if (node.type === 'list') return /^!!(seq|python\/(tuple|list))$/.test(tag);
  const { value } = node;
  if (typeof value === 'string') return /^!!(str|python\/(str|unicode))$/.test(tag);
  if (typeof value === 'number') return tag === '!!float' || (tag === '!!int' && value % 1 === 0);
  return tag === (value === null ? '!!null' : '!!bool');
}

const aboutTag = (tag: string): string =>
  tag.startsWith('!!') && /^!![a-z]+(\/|$)/.test(tag)
    ? `the YAML tag ${tag} does not fit here; remove it`
    : `YAML takes "${tag}" for a tag, and would drop it. To negate, write \`not\`; text that starts with ! needs quotes`;

function refusalOf(key: string, node: ScalarNode): string | undefined {
  const { text, unfolded, style, comment } = node;
  if (PROSE.test(key)) return undefined;
  if (isCode(key, text)) {
    const hidden = withoutStrings(text).indexOf('#');
    const end = `${text}\n`.indexOf('\n', hidden);
    if (hidden >= 0 && unfolded.slice(hidden, end).trim().includes('\n')) {
      return 'YAML joins these lines into one, so the # would hide the lines after it; start the value with |';
    }
    if (comment && /['"]/.test(withoutStrings(text))) {
      return `YAML takes ${short(comment)} for a comment; put the whole value in quotes`;
    }
    const bare = withoutStrings(text);
    if (node.isInBrackets && bare.split('(').length > bare.split(')').length) {
      return `inside brackets, a comma ends the value after ${short(text)}; put the whole value in quotes`;
    }
  }
  if (style !== 'plain') return undefined;
  if (/^[\u2018\u2019\u201c-\u201e]/.test(text)) {
    return `${text.charAt(0)} is a typographic quote, which YAML keeps as text; write " or '`;
  }
  const invisible = invisibleIn(text.charAt(0) + text.slice(-1));
  return invisible && `the value has ${invisible}`;
}

function warningOf(key: string, node: ScalarNode): string | undefined {
  const { text, unfolded, style, value, comment = '' } = node;
  if (typeof value === 'number') {
    const isAsItLooks = !/^[+-]?0\d|:/.test(text) || value === implicitValue(text, 'native');
    const base = text.includes(':') ? 'base 60' : 'octal';
    return isAsItLooks ? undefined : `${text} is ${base}, and so means ${value}`;
  }
  if (typeof value !== 'string') return undefined;
  if (/^(~|null)$/i.test(text) && style === 'plain' && !node.tag) {
    return `${text} is text to ROS; for no value, write ""`;
  }
  if (/^ #\d/.test(comment) || (isCode(key, text) && GOES_ON.test(comment))) {
    return `the value ends before ${short(comment)}, which YAML takes for a comment`;
  }
  const inner = text.slice(`${withoutStrings(text)}#`.indexOf('#')).trim();
  if (isCode(key, text) && inner && (GOES_ON.test(inner) || /\S#/.test(withoutStrings(text)))) {
    return `the expression ends before the comment ${short(inner)}`;
  }
  const swallowed = style !== 'block' && text !== unfolded && /\n(- |\w+: ).*/.exec(unfolded);
  if (swallowed && !(PROSE.test(key) && style === 'plain')) {
    return `the line ${short(swallowed[0])} is part of this value; check its indentation and the quotes`;
  }
  return undefined;
}

/** The traps in a value that stands under `key`, and in everything below it. */
export function trapsIn(node: YamlNode, key = ''): Trap[] {
  const { line, tag } = node;
  if (tag && !isHarmless(tag, node)) return [{ type: 'refusal', line, text: aboutTag(tag) }];
  if (node.type === 'list') return node.items.flatMap((item) => trapsIn(item, key));
  if (node.type === 'map') return node.entries.flatMap(trapsInEntry);
  const refusal = refusalOf(key, node);
  const text = refusal ?? warningOf(key, node);
  return text ? [{ type: refusal ? 'refusal' : 'warning', line, text }] : [];
}

export function trapsInEntry({ key, line, tag, node }: YamlEntry): Trap[] {
  if (tag && tag !== '!!str') return [{ type: 'refusal', line, text: aboutTag(tag) }];
  const invisible = invisibleIn(key);
  if (invisible) return [{ type: 'refusal', line, text: `this line has ${invisible}` }];
  return trapsIn(node, key);
}

export function repeatsIn(entries: readonly YamlEntry[]): Trap[] {
  const lines = new Map<string, number>();
  return entries.flatMap(({ key, line }): Trap[] => {
    const earlier = lines.get(key);
    lines.set(key, line);
    if (earlier === undefined) return [];
    const text = `"${key}" is already set on line ${earlier}, and that value would be lost`;
    return [{ type: 'warning', line, text }];
  });
}
