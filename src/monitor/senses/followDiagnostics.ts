import { readCauseReport } from '../../formats/causes.js';
import { createSources, type SourcePolicy, type Sources } from '../../interlock/sources.js';
import { DiagnosticLevel, type DiagnosticStatus, type MessageOf } from '../../ros/messages.js';
import { RELIABLE, type RosNode } from '../../ros/rosNode.js';
import type { Sample, Senses } from '../checks/senses.js';
import type { MonitorConfig } from '../config/index.js';
import { aggregatorSchema, createAggregator } from '../diagnostics/index.js';
import { howItEnds, isFaulty, LEVELS, type Reading } from '../engine/probe.js';
import { statusName } from '../toStatus.js';

const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';
/** Checks see the tree this often, however seldom it is published. */
const JUDGE_EVERY_MS = 100;

const UNTIL_WITHDRAWN: SourcePolicy<Reading> = {
  ageLimit: () => 0,
  mayFallSilent: true,
  countsEachPublisher: true,
  isFault: isFaulty,
  endsFault: (reading) => !isFaulty(reading),
};

export interface FollowedDiagnostics extends Pick<Senses, 'diagnostic' | 'forgetLostDiagnostics'> {
  /** Rolls the tree up, and publishes it when that is due. */
  update(now: number, pausedSince: number | undefined): void;
}

/** Feeds /diagnostics to the aggregator and to the checks that follow a status. */
export function followDiagnostics(
  node: Pick<RosNode, 'name' | 'now' | 'publisher'>,
  watch: Senses['watch'],
  { checks, diagnostics }: MonitorConfig,
): FollowedDiagnostics {
  const followers = checks.filter((check) => check.type === 'diagnostics');
  const followed = new Set(followers.map(({ status }) => status));
  const latest = new Map<string | undefined, { reading: Reading; at: number }>();
  /** Two drivers may report under one name, and neither speaks for the other. */
  const reporters = new Map<string | undefined, Sources<Reading>>();

  const diagnostic: Senses['diagnostic'] = (name, now) => {
    const [last, sources] = [latest.get(name), reporters.get(name)];
    if (!last || !sources) return last;
    sources.seePublishers((id) => feed.presenceOf(id), now);
    const faulty = [...sources.all()].find((it) => sources.isInFault(it, now));
    return { reading: faulty?.value ?? last.reading, at: last.at };
  };
  if (!diagnostics && followers.length === 0)
    return { diagnostic, forgetLostDiagnostics() {}, update() {} };

  const config = diagnostics ?? aggregatorSchema.parse({});
  const aggregator = createAggregator(config);
  const qos = { ...RELIABLE, depth: 1 };
  const outputs = diagnostics && {
    tree: node.publisher(ARRAY, '/diagnostics_agg', qos),
    toplevel: node.publisher(
      'diagnostic_msgs/msg/DiagnosticStatus',
      '/diagnostics_toplevel_state',
      qos,
    ),
  };
  // A check that follows the tree must not be in it, or its own fault would keep it faulty.
  const echoes = new Set(followers.map(({ name }) => statusName(node.name, name)));
  const isOwn = ({ name }: DiagnosticStatus): boolean => name.startsWith(statusName(node.name, ''));
  const isNews = (status: DiagnosticStatus): boolean =>
    !readCauseReport(status) && (diagnostics ? !echoes.has(status.name) : !isOwn(status));
  let heardAt: number | undefined;
  let judgedAt = -Infinity;
  let publishedAt = -Infinity;
  /** Nodes report on the simulator's clock, so the tree's statuses do not age while it is paused. */
  const paused = { total: 0, until: -Infinity };

  function note(key: string | undefined, status: DiagnosticStatus, at: number): void {
    if (!followed.has(key)) return;
    const level = LEVELS[status.level] ?? 'ERROR';
    latest.set(key, {
      reading: { level, code: 'diagnostic', reason: `${status.name}: ${status.message}` },
      at,
    });
  }

  function noteReport(status: DiagnosticStatus, { publisher = '', at, takenAt }: Sample): void {
    note(status.name, status, at);
    const reading = latest.get(status.name)?.reading;
    if (!reading) return;
    const sources = reporters.get(status.name) ?? createSources(UNTIL_WITHDRAWN);
    reporters.set(status.name, sources);
    sources.hear({ publisher, sentAt: 0, arrivedAt: 0 }, () => reading, takenAt, at);
  }

  const source = { topic: '/diagnostics', message_type: ARRAY, depth: config.history_depth };
  const feed = watch(
    { ...source, namesPublishers: followers.some(({ status }) => status) },
    (sample) => {
      if (sample.isRepeated) return;
      const statuses = (sample.decode() as MessageOf<typeof ARRAY>).status.filter(isNews);
      if (!statuses.every(isOwn)) heardAt = sample.at;
      for (const status of statuses) noteReport(status, sample);
      const urgent = aggregator.update(statuses, sample.at - paused.total);
      if (urgent) outputs?.toplevel.publish(urgent);
    },
  );

  return {
    diagnostic,
    forgetLostDiagnostics: () => aggregator.forgetLostErrors(judgedAt - paused.total),
    update(now, pausedSince) {
      if (pausedSince !== undefined) {
        paused.total += now - Math.max(pausedSince, paused.until);
        paused.until = now;
      }
      const isDue = outputs && now - publishedAt >= 1000 / config.pub_rate;
      if (!isDue && (followers.length === 0 || now - judgedAt < JUDGE_EVERY_MS)) return;
      const { tree, toplevel } = aggregator.report(now - paused.total);
      judgedAt = now;
      for (const status of tree) note(status.name, status, now);
      // The last of the worst is a leaf, which names the cause.
      const culprit = tree.findLast(({ level }) => level > 0 && level >= toplevel.level);
      const lost =
        toplevel.level < DiagnosticLevel.ERROR && aggregator.lostError(now - paused.total);
      const top = lost
        ? { ...lost, message: `${lost.message}, and silent since${howItEnds('it reports again')}` }
        : { ...(culprit ?? toplevel), level: toplevel.level };
      if (heardAt !== undefined) note(undefined, top, heardAt);
      if (!isDue) return;
      publishedAt = now;
      outputs.tree.publish({ header: { stamp: node.now() }, status: tree });
      outputs.toplevel.publish(toplevel);
    },
  };
}
