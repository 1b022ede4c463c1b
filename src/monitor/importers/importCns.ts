import { basename, dirname, isAbsolute, resolve } from 'node:path';
import type { Draft, Importer } from './draft.js';
import type { Field } from './field.js';
import type { Severity } from './importOptions.js';

const TOOL = 'the CNS watchdog';
const DEFAULT_MARGIN = 0.1;
const RESTART_SCRIPT_TIMEOUT = 60;

/** The watchdog is told which of its three files is which. We tell by keys that only one has. */
const TELLING_KEYS = {
  driver: ['check_script', 'restart_script', 'restart_attempts'],
  topic: ['rate', 'margin', 'window_size', 'timeout', 'attempts', 'watchdog_action'],
  node: ['max_restart_attempts', 'restart_timeout'],
};
type Kind = keyof typeof TELLING_KEYS;
const KINDS = Object.keys(TELLING_KEYS) as Kind[];

export const CNS_KEYS = [
  'entity_id',
  'node_name',
  'driver_name',
  'severity',
  ...Object.values(TELLING_KEYS).flat(),
];

interface Common {
  entity: string;
  severity: Severity;
}

function expand(at: Field, text: string): string {
  return text.replace(/\$?\{(\w+)\}/g, (_whole, name: string) =>
    Object.hasOwn(process.env, name)
      ? String(process.env[name])
      : at.refuse(`the environment variable ${name} is not set`),
  );
}

function withEnvironment(entry: Field): Field {
  const pairs = entry.keys().map((key) => {
    const field = entry.get(key);
    return [key, typeof field.value === 'string' ? expand(field, field.value) : field.value];
  });
  return entry.withValue(Object.fromEntries(pairs));
}

function readMargin(field: Field): number {
  const margin = field.number(DEFAULT_MARGIN);
  if (margin > 0 && margin <= 1) return margin;
  field.warn(
    `a margin of ${margin} is outside (0, 1]; it counts as ${DEFAULT_MARGIN}, as in ${TOOL}`,
  );
  return DEFAULT_MARGIN;
}

function importTopic(entry: Field, topic: string, common: Common, draft: Draft): void {
  const rate = entry.get('rate').number(1);
  if (rate <= 0) entry.get('rate').refuse('"rate" must be above 0');
  // A rate cannot be measured over fewer messages than this.
  const window = Math.max(3, Math.round(entry.get('window_size').number(rate / 2))) / rate;
  const grace = entry.get('timeout').number(0) || 2 * window;
  const margin = readMargin(entry.get('margin'));
  const limits = { rate, margin, tolerance: 0.01, window, grace };
  const name = draft.addCheck(entry, { type: 'topic', name: topic, topic, ...common, ...limits });

  const attempts = entry.get('attempts').integer(0);
  const node = entry.get('node_name').text('');
  if (attempts <= 0) return;
  if (node === '')
    return entry.get('attempts').warn('"attempts" has no effect without "node_name"');
  draft.addReaction(entry, {
    name: `restart ${node}`,
    checks: [name],
    steps: [{ type: 'restart', node }],
    repeat: true,
    rearm: 2 * grace,
    max_attempts: attempts,
    only_while_starting: true,
  });
}

function importNode(entry: Field, node: string, common: Common, draft: Draft): void {
  draft.addCheck(entry, { type: 'node', name: `node ${node}`, node, ...common });
}

function importDriver(entry: Field, driver: string, common: Common, draft: Draft): void {
  const cwd = resolve(dirname(entry.file));
  const local = (script: string): string =>
    isAbsolute(script) ? script : `./${script.replace(/^\.\//, '')}`;
  const command = [local(entry.get('check_script').text())];
  const name = draft.addCheck(entry, { type: 'script', name: driver, command, cwd, ...common });

  const restart = entry.get('restart_script').text('');
  const attempts = entry.get('restart_attempts').integer(1);
  if (restart === '' || attempts <= 0) return;
  // The watchdog runs this one through a shell, so files give it arguments.
  const shell = ['/bin/sh', '-c', local(restart)];
  draft.addReaction(entry, {
    name: `restart ${driver}`,
    checks: [name],
    steps: [{ type: 'command', command: shell, cwd, timeout: RESTART_SCRIPT_TIMEOUT }],
    repeat: true,
    rearm: 2,
    max_attempts: attempts,
    only_while_starting: true,
  });
}

const IMPORTERS = { topic: importTopic, node: importNode, driver: importDriver };

function kindOf(root: Field, entries: Field[]): Kind {
  const byKeys = KINDS.filter((kind) =>
    entries.some((entry) => TELLING_KEYS[kind].some((key) => entry.has(key))),
  );
  const fileName = basename(root.file).toLowerCase();
  const [kind, rival] =
    byKeys.length === 1
      ? byKeys
      : KINDS.filter(
          (each) => fileName.includes(each) && (byKeys.length === 0 || byKeys.includes(each)),
        );
  if (kind && !rival) return kind;
  return root.refuse(
    'cannot tell whether this CNS file lists topics, nodes or drivers; put one of those words in its name',
  );
}

export const importCns: Importer = (root, draft, { severity = 'critical' }) => {
  if (root.has('DEFAULT'))
    root.get('DEFAULT').warn(`in YAML, DEFAULT has no effect here, nor in ${TOOL}`);
  const entries = root
    .keys()
    .filter((key) => key !== 'DEFAULT')
    .map((key) => root.get(key));
  if (entries.length === 0) return;
  const importEntry = IMPORTERS[kindOf(root, entries)];
  for (const written of entries) {
    written.attempt(() => {
      const entry = withEnvironment(written);
      const name = expand(written, written.key);
      if (/^\/watchdog(\/status)?$/.test(name)) {
        entry.warn(`${name} belongs to ${TOOL} itself; once that is gone, this entry is a fault`);
      }
      importEntry(entry, name, { entity: entry.get('entity_id').text(''), severity }, draft);
      entry.warnOfUnread(TOOL);
    });
  }
};
