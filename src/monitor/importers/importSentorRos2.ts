import type { CheckOf } from '../config/index.js';
import type { Draft, Importer } from './draft.js';
import type { Field } from './field.js';
import type { Polarity } from './guessPolarity.js';
import {
  asMap,
  readFlags,
  readLambda,
  readSignal,
  severityOf,
  type Flags,
} from './sentorConditions.js';

const TOOL = 'sentor for ROS 2';
const KEEP_ALL_DEPTH = 1000;

type Source = Pick<CheckOf<'topic'>, 'topic' | 'message_type' | 'qos' | 'log'>;

/** Sentor takes any word that it does not know for the first choice, and so do we. */
function readPolicy<const T extends string>(field: Field, choices: [T, T]): T {
  const word = field.text(choices[0]).toLowerCase();
  const found = choices.find((choice) => choice === word);
  if (!found)
    field.warn(
      `"${word}" is not ${choices.join(' or ')}; it counts as ${choices[0]}, as in ${TOOL}`,
    );
  return found ?? choices[0];
}

function readQos(qos: Field): Source['qos'] {
  if (qos.keys().length === 0) return undefined;
  const depth = qos.get('depth').integer(10);
  const keepsAll = readPolicy(qos.get('history'), ['keep_last', 'keep_all']) === 'keep_all';
  const policies = {
    reliability: readPolicy(qos.get('reliability'), ['reliable', 'best_effort']),
    durability: readPolicy(qos.get('durability'), ['volatile', 'transient_local']),
    depth: keepsAll ? KEEP_ALL_DEPTH : depth,
  };
  qos.warnOfUnread(TOOL);
  return policies;
}

/**
 * Sentor reads `timeout` and never uses it, which is why it misses a dead topic. Here it limits
 * silence, unless the file's own rate or a latched topic allows a longer one.
 */
function readSilence(field: Field, rate: number, { qos }: Source): number | undefined {
  if (!field.isSet) return undefined;
  const timeout = field.number();
  if (rate > 0 ? timeout > 1 / rate : timeout > 0 && qos?.durability !== 'transient_local') {
    field.warn(`${TOOL} ignores "timeout"; here a topic that is silent for that long is a fault`);
    return timeout;
  }
  field.warn(`"timeout" has no effect here, nor in ${TOOL}`);
  return undefined;
}

function importFlow(entry: Field, source: Source, lambdaFlags: Flags[], draft: Draft): void {
  const signal = asMap(entry.get('signal_when'), 'condition');
  const rate = entry.get('rate').number(0);
  const timeout = (signal.has('timeout') ? signal : entry).get('timeout');
  const condition = signal.keys().length > 0 ? readSignal(signal) : undefined;
  const own = readFlags(signal);
  const common = { ...source, tags: signal.get('tags').texts() };
  const at = condition ? signal : entry;

  if (condition === 'not published' && rate <= 0) {
    signal.warn(
      `in ${TOOL} a condition describes health, so any message on ${source.topic} is a fault`,
    );
    const name = `${source.topic}: not published`;
    const clear_after = timeout.number(0) || undefined;
    draft.addCheck(at, { type: 'quiet', name, ...common, severity: severityOf(own), clear_after });
  } else if (condition || rate > 0) {
    if (condition === 'not published') {
      signal.warn(
        '"not published" contradicts "rate"; the topic counts as healthy while it flows at that rate',
      );
    }
    // One critical lambda makes the rate critical too.
    const any = (flag: keyof Flags): boolean => [own, ...lambdaFlags].some((flags) => flags[flag]);
    draft.addCheck(at, {
      type: 'topic',
      name: `${source.topic}: published`,
      ...common,
      severity: severityOf({ safety: any('safety'), autonomy: any('autonomy') }),
      timeout: readSilence(timeout, rate, source),
      ...(rate > 0 && { rate, margin: 0 }),
    });
  } else if (lambdaFlags.length === 0) entry.warn(`nothing is checked on ${source.topic}`);
  signal.warnOfUnread(TOOL);
}

function importTopic(entry: Field, draft: Draft, polarity: Polarity): void {
  const type = entry.get('message_type');
  const source: Source = {
    topic: entry.get('name').text(),
    message_type: type.isSet ? type.text().replace(/^(\w+)\/(\w+)$/, '$1/msg/$2') : undefined,
    qos: readQos(entry.get('qos')),
    log: entry.get('default_notifications').flag(true),
  };
  const every = Math.max(1, entry.get('N').integer(1));
  const lambdas = entry
    .get('signal_lambdas')
    .items()
    .map((item) => asMap(item, 'expression'));
  importFlow(
    entry,
    source,
    lambdas.map((lambda) => readFlags(lambda)),
    draft,
  );

  for (const lambda of lambdas) {
    lambda.attempt(() => {
      const severity = severityOf(readFlags(lambda));
      draft.addCheck(lambda, {
        type: 'expression',
        ...readLambda(lambda, source.topic, polarity, severity !== 'info'),
        ...source,
        severity,
        tags: lambda.get('tags').texts(),
        every,
        log: true,
      });
      lambda.warnOfUnread(TOOL);
    });
  }

  const execute = entry.get('execute');
  if (execute.items().length > 0) {
    execute.warn(`"execute" is not run here, nor in ${TOOL}; write "reactions" in a native file`);
  }
  entry.warnOfUnread(TOOL);
}

function importNode(entry: Field, draft: Draft): void {
  const node = entry.get('name').text();
  draft.addCheck(entry, {
    type: 'node',
    name: `node ${node}`,
    node,
    timeout: entry.get('timeout').number(),
    severity: severityOf(readFlags(entry)),
    tags: entry.get('tags').texts(),
  });
  entry.get('poll_rate').number(1); // The monitor has one poll of the graph for all its checks.
  entry.warnOfUnread(TOOL);
}

/** In this dialect a condition describes health. */
export const importSentorRos2: Importer = (root, draft, { polarity = 'health' }) => {
  for (const entry of root.get('monitors').items()) {
    entry.attempt(() => importTopic(entry, draft, polarity));
  }
  for (const entry of root.get('node_monitors').items()) {
    entry.attempt(() => importNode(entry, draft));
  }
  root.warnOfUnread(TOOL);
};
