import { TICK_MS } from '../../controller/ticker.js';
import type { Bag, BagTopic, OnProgress } from '../../formats/bag/index.js';
import type { Opening } from '../../formats/incident.js';
import { tableRows } from '../../interlock/rows.js';
import { REACTIONS, type Fault } from '../../interlock/rule.js';
import type { Navigation } from '../../monitor/engine/navigation.js';
import { toMilliseconds, type Stamp } from '../../ros/messages.js';
import { BOOL, encodeBool } from '../../ros/stdMessages.js';
import { aboutIncident, caveatsOn } from './caveats.js';
import { chooseRules } from './chooseRules.js';
import type { Configuration, MonitorSetup } from './configuration.js';
import { createEpisodeLog } from './episodeLog.js';
import { feedMotion } from './feedMotion.js';
import { feedRule } from './feedRule.js';
import { toSeconds } from './margins.js';
import type { Resolve } from './names.js';
import { createPlayer, DISCOVERY_MS, type Listener, type Player } from './player.js';
import { findDiagnostics, type RecordedDiagnostics } from './recordedDiagnostics.js';
import { replayController } from './replayController.js';
import { replayMonitor } from './replayMonitor.js';
import type { Episode, Judged, ReplayResult } from './result.js';
import { traceCauses } from './traceCauses.js';

const NAVIGATION = { drive: 'active', slow: 'active', hold: 'held', stop: 'stopped' } as const;

const A_BOOL: Pick<BagTopic, 'type' | 'definition' | 'decode'> = {
  type: BOOL,
  definition: [{ name: BOOL, definitions: [{ name: 'data', type: 'bool' }] }],
  decode: (bytes) => ({ data: encodeBool(true).equals(bytes) }),
};

export interface Recording {
  bag: Bag;
  /** Where the bag is one of our incidents. */
  incident: Opening | undefined;
}

/** In milliseconds; 0 until it is heard, and without a simulator. */
function followSimTime(player: Player, isUsed: boolean): () => number {
  const topic = isUsed ? player.find('/clock') : undefined;
  let time = 0;
  if (topic)
    player.listen(topic.name, (bytes) => {
      time = toMilliseconds((topic.decode(bytes) as { clock: Stamp }).clock);
    });
  return () => time;
}

/** A bag from before the gate was put in has the base's commands on the gate's input. */
function withRecordedCommands(
  monitor: MonitorSetup,
  { parameters, resolve }: Configuration['controller'],
  player: Player,
): MonitorSetup {
  const output = resolve(parameters.cmd_vel_out_topic);
  if (player.find(output)) return monitor;
  const checks = monitor.config.checks.map((check) =>
    check.type === 'topic' &&
    check.while_commanded &&
    monitor.resolve(check.while_commanded) === output
      ? { ...check, while_commanded: resolve(parameters.cmd_vel_in_topic) }
      : check,
  );
  return { ...monitor, config: { ...monitor.config, checks } };
}

function totalsOf(episodes: readonly Episode[]): Pick<ReplayResult, 'totals' | 'lost'> {
  const secondsOf = (...reactions: string[]): number =>
    toSeconds(
      episodes.reduce(
        (sum, { reaction, start, end }) => sum + (reactions.includes(reaction) ? end - start : 0),
        0,
      ) * 1000,
    );
  const totals = REACTIONS.map((reaction) => {
    const count = episodes.filter((episode) => episode.reaction === reaction).length;
    return [reaction, { count, seconds: secondsOf(reaction) }];
  });
  return {
    totals: Object.fromEntries(totals) as ReplayResult['totals'],
    lost: secondsOf('stop', 'hold'),
  };
}

/** Wires a bag to the monitor's engine and the interlock, and plays it on its own clock. */
export async function replayBag(
  { bag, incident }: Recording,
  configuration: Configuration,
  onProgress?: OnProgress,
): Promise<Omit<ReplayResult, 'bag'>> {
  const { resolve } = configuration.controller;
  const caveats = [...configuration.warnings];
  const warn = (text: string): void => void caveats.push(text);
  const player = createPlayer(bag);
  const simTime = followSimTime(player, configuration.controller.parameters.use_sim_time);
  const diagnosticsOf = (itsResolve: Resolve): RecordedDiagnostics =>
    findDiagnostics(bag.topics, configuration.namespace, itsResolve);
  const toRules: { topic: string; listener: Listener }[] = [];
  let navigation: Navigation = 'active';

  const monitor =
    configuration.monitor &&
    replayMonitor(
      withRecordedCommands(configuration.monitor, configuration.controller, player),
      player,
      {
        navigation: () => navigation,
        recorded: diagnosticsOf(configuration.monitor.resolve),
        simTime,
        warn,
        publish(topic, bytes) {
          for (const each of toRules) if (each.topic === topic) each.listener(bytes);
        },
        report: (status) => tracer.hear({ ...status, size: 0, decode: () => status }, player.now()),
      },
    );
  const replayed = monitor?.outputs ?? [];
  // Where the recorded monitor saw more than the bag holds, what it said still counts.
  const replaced = incident || monitor?.lacksTopics ? [] : replayed;
  const isRecorded = (topic: string): boolean => !!player.find(topic) && !replaced.includes(topic);
  for (const topic of replayed.filter(isRecorded))
    warn(`The bag does not hold all that its monitor saw, so the recorded ${topic} counts too`);

  const rules = chooseRules(configuration.controller.parameters, player, resolve, replayed, warn);
  const { interlock, decide } = replayController(rules.parameters, simTime, isStarting);
  const traced = interlock.inputs.map(({ rule }) => ({ ...rule, topic: resolve(rule.topic) }));
  const topics = new Map(traced.map(({ name, topic }) => [name, topic]));
  const tracer = traceCauses(traced, replaced, player, diagnosticsOf(resolve));
  const recordedStop = incident && {
    at: incident.stop.time - bag.start,
    causes: incident.stop.causes,
  };
  const log = createEpisodeLog(tracer, recordedStop);

  function isStarting({ source, silence }: Fault, now: number): boolean {
    if (!silence?.isUnheard) return false;
    // An incident keeps no latched value from before it, and the monitor has its own grace.
    if (incident || replayed.includes(topics.get(source) ?? '')) return true;
    const input = interlock.inputs.find(({ rule }) => rule.name === source);
    return now < Math.max(DISCOVERY_MS, input?.rule.ageLimit() ?? 0);
  }

  const fed = interlock.inputs.flatMap((input) => {
    const { name } = input.rule;
    const topic = topics.get(name) ?? '';
    const feed = feedRule(interlock, input, player, warn);
    const recorded = isRecorded(topic) && player.find(topic);
    if (replayed.includes(topic))
      toRules.push({ topic, listener: feed.from({ ...A_BOOL, name: topic }, 'monitor') });
    if (!recorded) return [];
    player.listen(topic, feed.from(recorded, 'bag'));
    return { name, topic, margins: feed.margins };
  });
  const watches = tableRows(rules.parameters)
    .filter(({ isUsed, judgesTopic }) => isUsed && !judgesTopic)
    .filter(({ name }) => !rules.leftOut.some((it) => it.name === name))
    .map(({ name }) => ({ name, topic: '', margins: () => [] }));
  feedMotion(interlock, configuration.controller, player, () => simTime() || player.wallTime());

  const heard = [...topics.values()];
  await player.play((now) => {
    const monitorDueAt = monitor?.round(now) ?? Infinity;
    const standing = decide(now);
    navigation = NAVIGATION[standing.permission];
    log.see(standing, monitor?.faultsBeside(heard) ?? [], now);
    return Math.min(now + TICK_MS, monitorDueAt, standing.changesAt);
  }, onProgress);

  const episodes = log.finish(player.now());
  const judged = [
    ...[...fed, ...watches].map(({ name, topic, margins }): Judged => ({
      type: 'rule',
      name,
      topic,
      faults: log.faultsOf(name),
      margins: margins(),
    })),
    ...(monitor?.judged() ?? []),
  ];
  if (incident && recordedStop)
    warn(
      aboutIncident(
        incident,
        recordedStop.at,
        judged.map(({ name }) => name),
      ),
    );
  return {
    namespace: configuration.namespace,
    duration: toSeconds(player.now()),
    episodes,
    ...totalsOf(episodes),
    judged,
    leftOut: [...rules.leftOut, ...(monitor?.leftOut ?? [])],
    caveats: [...bag.warnings, ...caveats, ...caveatsOn({ episodes, judged }, player)],
  };
}
