import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';
import type { AnalyzerConfig, GenericAnalyzerConfig, Matchers } from './aggregatorSchema.js';
import { headerOf, rollUp } from './rollUp.js';

const { OK, ERROR, STALE } = DiagnosticLevel;

/** A sender that puts a counter in its names must not use up the monitor's memory. */
export const MOST_ITEMS = 2000;

export interface Branch {
  label: string;
  header: DiagnosticStatus;
  below: DiagnosticStatus[];
}

export interface Analyzer {
  /** Returns whether the status belongs here. */
  offer(status: DiagnosticStatus, now: number): boolean;
  forget(name: string): void;
  report(now: number): Branch | undefined;
}

export const joinPath = (parent: string, label: string): string =>
  label === '' ? parent : `${parent}/${label.replace(/^\//, '')}`;

function createMatcher(config: Matchers): (name: string) => boolean {
  const exact = new Set([...config.name, ...config.expected]);
  const prefixes = [...config.startswith, ...config.find_and_remove_prefix];
  const patterns = config.regex.map((pattern) => new RegExp(`^(?:${pattern})$`));
  return (name) =>
    exact.has(name) ||
    prefixes.some((prefix) => name.startsWith(prefix)) ||
    config.contains.some((part) => name.includes(part)) ||
    patterns.some((pattern) => pattern.test(name));
}

function itemLabel(name: string, prefixes: readonly string[]): string {
  const flatten = (text: string): string => text.replaceAll('/', ' ');
  return prefixes
    .map(flatten)
    .reduce(
      (label, prefix) =>
        label.slice(label.startsWith(prefix) ? prefix.length : 0).replace(/^:? */, ''),
      flatten(name),
    );
}

function createGeneric(config: GenericAnalyzerConfig, parent: string): Analyzer {
  const path = joinPath(parent, config.path);
  const matches = createMatcher(config);
  const prefixes = [...config.remove_prefix, ...config.find_and_remove_prefix];
  const timeout = config.timeout > 0 ? config.timeout * 1000 : Infinity;
  const discards = config.discard_stale && timeout < Infinity;
  const heard = new Map<string, { status: DiagnosticStatus; at: number }>();

  function currentItems(now: number): DiagnosticStatus[] {
    const items: DiagnosticStatus[] = [];
    for (const [name, { status, at }] of heard) {
      if (now - at <= timeout) items.push(status);
      else if (discards) heard.delete(name);
      else items.push({ ...status, level: STALE });
    }
    for (const name of new Set(config.expected)) {
      if (!heard.has(name)) items.push({ ...headerOf(name, STALE), message: 'Missing' });
    }
    return items.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  function miscount(found: number): string | undefined {
    const wanted = config.num_items;
    if (found >= MOST_ITEMS) return `Too many items; only ${MOST_ITEMS} are kept`;
    if (wanted <= 0 || found === wanted) return undefined;
    return found > 0 ? `Expected ${wanted}, found ${found}` : `No items found, expected ${wanted}`;
  }

  return {
    offer(status, now) {
      if (!matches(status.name)) return false;
      if (heard.size < MOST_ITEMS || heard.has(status.name)) {
        heard.set(status.name, { status, at: now });
      }
      return true;
    },
    forget: (name) => void heard.delete(name),
    report(now) {
      const items = currentItems(now);
      const isFineEmpty = items.length === 0 && (discards || config.num_items === 0);
      const values = items.map(({ name, message }) => ({ key: name, value: message }));
      const header = headerOf(path, isFineEmpty ? OK : rollUp(items), values);
      const message = miscount(items.length);
      return {
        label: config.path,
        header: message ? { ...header, level: Math.max(ERROR, header.level), message } : header,
        below: items.map((item) => ({
          ...item,
          name: `${path}/${itemLabel(item.name, prefixes)}`,
        })),
      };
    },
  };
}

function createGroup(label: string, configs: AnalyzerConfig[], parent: string): Analyzer {
  const path = joinPath(parent, label);
  const members = configs.map((config) => createAnalyzer(config, path));
  return {
    // Every member that matches gets the status, so this must not stop at the first.
    offer: (status, now) => members.filter((member) => member.offer(status, now)).length > 0,
    forget: (name) => members.forEach((member) => member.forget(name)),
    report(now) {
      const branches = members.flatMap((member) => member.report(now) ?? []);
      if (branches.length === 0) return undefined;
      const values = branches.map(({ label, header }) => ({ key: label, value: header.message }));
      return {
        label,
        header: headerOf(path, rollUp(branches.map(({ header }) => header)), values),
        below: branches.flatMap(({ header, below }) => [header, ...below]),
      };
    },
  };
}

export function createAnalyzer(config: AnalyzerConfig, parent: string): Analyzer {
  switch (config.type) {
    case 'generic':
      return createGeneric(config, parent);
    case 'group':
      return createGroup(config.path, config.analyzers, parent);
    case 'discard': {
      const matches = createMatcher(config);
      return { offer: ({ name }) => matches(name), forget() {}, report: () => undefined };
    }
  }
}
