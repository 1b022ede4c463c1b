import { CAUSES_TOPIC, readCauseReport } from '../../formats/causes.js';
import { createSources, type SourcePolicy, type Sources } from '../../interlock/sources.js';
import { DiagnosticLevel, type DiagnosticStatus, type MessageOf } from '../../ros/messages.js';
import { RELIABLE, type RosNode } from '../../ros/rosNode.js';
import type { Senses } from '../checks/senses.js';
import type { MonitorConfig } from '../config/index.js';
import { aggregatorSchema, createAggregator, MOST_ITEMS } from '../diagnostics/index.js';
import { howItEnds, isFaulty, LEVELS, type Reading } from '../engine/probe.js';
import { statusName } from '../toStatus.js';
import { createOwnStatuses, type Report } from './ownStatuses.js';
import { ALL_OURS, type StatusOwners } from './statusOwners.js';

const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';
/** Checks see the tree this often, however seldom it is published. */
const JUDGE_EVERY_MS = 100;

const CONTROLLERS_ENTRY = /(^|\/)safety_controller\w*: /;

const UNTIL_WITHDRAWN: SourcePolicy<Reading> = {
  ageLimit: () => 0,
  mayFallSilent: true,
  countsEachPublisher: true,
  isFault: isFaulty,
  endsFault: (reading) => !isFaulty(reading),
};

export interface FollowedDiagnostics extends Pick<
  Senses,
  'diagnostic' | 'diagnosticDoubt' | 'forgetLostDiagnostics'
> {
  /** Rolls the tree up, and publishes it when that is due. */
  update(now: number, pausedSince: number | undefined): void;
}

/** Feeds this robot's part of /diagnostics to the aggregator and to the checks that follow a status. */
export function followDiagnostics(
  node: Pick<RosNode, 'name' | 'now' | 'publisher'>,
  watch: Senses['watch'],
  { checks, diagnostics }: MonitorConfig,
  owners: StatusOwners = ALL_OURS,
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
    return {
      diagnostic,
      diagnosticDoubt: () => undefined,
      forgetLostDiagnostics() {},
      update() {},
    };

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
  // The controller reports a false heartbeat as an error, which would then keep that heartbeat false.
  const topLevelStops = followers.some(({ status, severity }) => !status && severity !== 'info');
  const isEcho = ({ name }: DiagnosticStatus): boolean =>
    topLevelStops && CONTROLLERS_ENTRY.test(name) && !followed.has(name);
  const isNews = (status: DiagnosticStatus): boolean =>
    !readCauseReport(status) &&
    !isEcho(status) &&
    (diagnostics ? !echoes.has(status.name) : !isOwn(status));
  /** When each status was last heard, other than the monitor's own. */
  const heardAt = new Map<string, number>();
  let judgedAt = -Infinity;
  let hasForgotten = false;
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

  function count({ status, publisher, at, takenAt }: Report): void {
    const { name } = status;
    if (!isOwn(status)) heardAt.set(heardAt.size < MOST_ITEMS ? name : '', at);
    const urgent = aggregator.update([status], at - paused.total);
    if (urgent) outputs?.toplevel.publish(urgent);
    note(name, status, at);
    const reading = latest.get(name)?.reading;
    if (!reading) return;
    const sources = reporters.get(name) ?? createSources(UNTIL_WITHDRAWN);
    reporters.set(name, sources);
    sources.hear({ publisher, sentAt: 0, arrivedAt: 0 }, () => reading, takenAt, at);
  }

  function forget(name: string): void {
    for (const kept of [latest, reporters, heardAt]) kept.delete(name);
    aggregator.forget(name);
    hasForgotten = true;
  }

  const own = createOwnStatuses(owners, count, forget);
  const namesPublishers = owners !== ALL_OURS || followers.some(({ status }) => status);
  const feed = watch(
    { topic: CAUSES_TOPIC, message_type: ARRAY, depth: config.history_depth, namesPublishers },
    (sample) => {
      if (sample.isRepeated) return;
      const { publisher = '', at, takenAt } = sample;
      for (const status of (sample.decode() as MessageOf<typeof ARRAY>).status)
        if (isNews(status)) own.hear({ status, publisher, at, takenAt });
    },
  );

  return {
    diagnostic,
    diagnosticDoubt: (name) => own.doubtAbout(name),
    forgetLostDiagnostics: () => aggregator.forgetLostErrors(judgedAt - paused.total),
    update(now, pausedSince) {
      if (pausedSince !== undefined) {
        paused.total += now - Math.max(pausedSince, paused.until);
        paused.until = now;
      }
      own.review(now);
      const isDue = outputs && now - publishedAt >= 1000 / config.pub_rate;
      if (!isDue && (followers.length === 0 || now - judgedAt < JUDGE_EVERY_MS)) return;
      const { tree, toplevel } = aggregator.report(now - paused.total);
      judgedAt = now;
      // A path, or the top level, may have stood on nothing but what was taken back.
      if (hasForgotten)
        for (const key of latest.keys()) if (!reporters.has(key)) latest.delete(key);
      hasForgotten = false;
      for (const status of tree) note(status.name, status, now);
      // The last of the worst is a leaf, which names the cause.
      const culprit = tree.findLast(({ level }) => level > 0 && level >= toplevel.level);
      const lost =
        toplevel.level < DiagnosticLevel.ERROR && aggregator.lostError(now - paused.total);
      const top = lost
        ? { ...lost, message: `${lost.message}, and silent since${howItEnds('it reports again')}` }
        : { ...(culprit ?? toplevel), level: toplevel.level };
      if (heardAt.size > 0) note(undefined, top, Math.max(...heardAt.values()));
      if (!isDue) return;
      publishedAt = now;
      outputs.tree.publish({ header: { stamp: node.now() }, status: tree });
      outputs.toplevel.publish(toplevel);
    },
  };
}
