import { bothCausesTopics, readCauseReport, type Refusal } from '../../formats/causes.js';
import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';

export interface MonitorCheck {
  name: string;
  text: string;
  isFaulty: boolean;
  /** The topics that its fault keeps false. */
  drops: string[];
}

/** What our monitor and robot-state say of the signals that the controller listens to. */
export interface Causes {
  checks: MonitorCheck[];
  refusal: Refusal | undefined;
}

const isCheck = ({ values }: DiagnosticStatus): boolean =>
  values.some(({ key }) => key === 'severity');

/** Listens to /diagnostics. The function picks what concerns these topics, and so this robot. */
export function followCauses(node: RosNode): (topics: readonly string[]) => Causes {
  const checksByTopic = new Map<string, MonitorCheck[]>();
  const refusals = new Map<string, Refusal | undefined>();

  function hear({ status }: { status: DiagnosticStatus[] }): void {
    const reports = status.flatMap((it) => readCauseReport(it) ?? []);
    for (const report of reports) {
      if (report.type === 'robot_state') refusals.set(report.topic, report.refusal);
    }
    // Each second, a monitor sends its heartbeats' reports and all of its checks in one message.
    const heartbeats = reports.filter((it) => it.type === 'heartbeat');
    const checks = status.filter(isCheck).map(({ name: full, level, message }) => {
      const name = full.slice(full.indexOf(': ') + 2);
      const dropped = heartbeats.filter(({ causes }) =>
        causes.some((it) => it.check === name && it.isLive),
      );
      const drops = dropped.map(({ topic }) => topic);
      return { name, text: message, isFaulty: level >= DiagnosticLevel.ERROR, drops };
    });
    if (checks.length > 0) for (const { topic } of heartbeats) checksByTopic.set(topic, checks);
  }

  const qos = { ...BEST_EFFORT, depth: 100 };
  for (const topic of bothCausesTopics(node.resolve))
    node.subscribe('diagnostic_msgs/msg/DiagnosticArray', topic, qos, hear);

  return (topics) => ({
    checks: [...new Set(topics.flatMap((topic) => checksByTopic.get(topic) ?? []))],
    refusal: topics.map((topic) => refusals.get(topic)).find(Boolean),
  });
}
