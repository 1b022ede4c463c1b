import {
  readCauseReport,
  type CheckCause,
  type HeartbeatReport,
  type RobotStateReport,
} from '../../formats/causes.js';
import type { Skimmed } from './skimDiagnostics.js';

/** Two nodes' reports of one event are read no further apart than this, even if one was lost once. */
const TOGETHER_MS = 1500;

/** One spell of a monitor's Bool being false. It keeps its causes after the Bool has risen. */
export interface Fall {
  causes: CheckCause[];
  /** When it was last reported false. */
  heardAt: number;
  isOver: boolean;
}

/** One state of robot-state. */
export interface StateSpell {
  report: RobotStateReport;
  firstHeardAt: number;
  heardAt: number;
  /** The fall that led to it, which a later one does not replace. */
  fall?: Fall;
}

export interface Reports {
  hear(status: Skimmed, now: number): void;
  /** When the monitor or robot-state last said anything about this topic. */
  heardAt(topic: string): number;
  fallOf(topic: string): Fall | undefined;
  stateOf(topic: string): StateSpell | undefined;
}

/** What the monitor and robot-state have said of these topics. Other robots' topics have other names. */
export function createReports(ruleTopics: readonly string[]): Reports {
  const topics = new Map(ruleTopics.map((topic) => [topic, -Infinity]));
  const falls = new Map<string, Fall>();
  const states = new Map<string, StateSpell>();

  function hearHeartbeat({ topic, value, causes }: HeartbeatReport, now: number): void {
    const fall = falls.get(topic);
    if (value) {
      if (fall) fall.isOver = true;
    } else if (fall && !fall.isOver) {
      Object.assign(fall, { causes, heardAt: now });
    } else {
      falls.set(topic, { causes, heardAt: now, isOver: false });
    }
  }

  function hearState(report: RobotStateReport, now: number): void {
    const spell = states.get(report.topic);
    if (spell?.report.since === report.since && spell.report.state === report.state)
      Object.assign(spell, { report, heardAt: now });
    else states.set(report.topic, { report, firstHeardAt: now, heardAt: now });
  }

  // Either report may come first.
  function connect(spell: StateSpell, now: number): void {
    const { report, firstHeardAt } = spell;
    if (spell.fall || report.code !== 'heartbeat_false' || now - firstHeardAt > TOGETHER_MS) return;
    const fall = falls.get(report.heartbeat ?? '');
    if (fall && (!fall.isOver || firstHeardAt - fall.heardAt < TOGETHER_MS / 3)) spell.fall = fall;
  }

  return {
    heardAt: (topic) => topics.get(topic) ?? -Infinity,
    fallOf: (topic) => falls.get(topic),
    stateOf: (topic) => states.get(topic),

    hear(status, now) {
      // A report's name ends in its topic, which spares decoding all the other entries.
      if (!topics.has(status.name.slice(status.name.lastIndexOf(' ') + 1))) return;
      const report = readCauseReport(status.decode());
      if (!report || !topics.has(report.topic)) return;
      topics.set(report.topic, now);
      if (report.type === 'heartbeat') hearHeartbeat(report, now);
      else hearState(report, now);
      for (const spell of states.values()) connect(spell, now);
    },
  };
}
