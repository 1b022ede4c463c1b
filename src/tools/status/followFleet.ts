import { TELEMETRY_TOPIC, type Snapshot } from '../../formats/telemetry.js';
import { isNamed } from '../../ros/graph.js';
import type { RosNode } from '../../ros/rosNode.js';
import { followTelemetry, type Link } from './followTelemetry.js';
import { summarise } from './summarise.js';
import { printable, table } from './terminal.js';

/** One that has not spoken for so long is listed as silent. */
const SILENT_AFTER_MS = 1000;
const SILENT = 'It is in the graph, but does not answer.';

/** A controller that leads, or only watches, or should do either. A standby is on its leader's line. */
export interface Member {
  node: string;
  link: Link;
}

/** Returns the function that looks for further controllers, and lists all by name. */
export function followFleet(node: RosNode): () => Member[] {
  const followed = new Map<string, () => Link>();
  const heard = new Map<string, { topic: string; snapshot: Snapshot; at: number }>();

  function follow(topic: string): void {
    const hear = (snapshot: Snapshot): void =>
      void heard.set(snapshot.node, { topic, snapshot, at: performance.now() });
    // One that only watches may share the topic with one that enforces.
    followed.set(topic, followTelemetry(node, hear, { topic, depth: 10 }).link);
  }

  function membersOn(topic: string, link: Link): Member[] {
    const known = [...heard.values()].filter((it) => it.topic === topic);
    const live = known
      .filter(({ at }) => performance.now() - at <= SILENT_AFTER_MS)
      .map(({ snapshot }): Member => ({ node: snapshot.node, link: { type: 'live', snapshot } }));
    if (live.length > 0) return live;
    const publishers = node.graph.publishersOf(topic);
    if (publishers.length === 0 && known.length === 0) return [];
    const [name = topic.slice(0, topic.lastIndexOf('/'))] = publishers
      .filter(isNamed)
      .map((it) => it.node)
      .sort();
    const unheard = node.denials.of('subscribe', topic)?.text ?? SILENT;
    const why = link.type === 'lost' && !link.isUnheard ? link.why : unheard;
    return [{ node: name, link: { type: 'lost', why } }];
  }

  return () => {
    for (const { name, types } of node.graph.topics()) {
      const isTelemetry =
        name.endsWith(`/${TELEMETRY_TOPIC}`) && types.includes('std_msgs/msg/String');
      if (isTelemetry && !followed.has(name)) follow(name);
    }
    return [...followed]
      .flatMap(([topic, link]) => membersOn(topic, link()))
      .sort((a, b) => a.node.localeCompare(b.node, 'en', { numeric: true }));
  };
}

function rowOf({ node, link }: Member): string[] {
  if (link.type === 'lost') return [node, 'unknown', link.why];
  const { permission, escalation, enforce, replicas } = link.snapshot;
  const standbys = replicas.filter(({ leading }) => !leading).map((it) => it.node);
  const words = [
    escalation ? `ESCALATED: ${escalation}.` : '',
    summarise(link.snapshot).why,
    enforce ? '' : 'It only watches.',
    standbys.length > 0 ? `Standing by: ${standbys.join(', ')}.` : '',
  ];
  return [node, permission, words.filter(Boolean).join(' ')];
}

export const formatFleet = (members: readonly Member[]): string =>
  printable(table(members.map(rowOf)).map((line) => line.trimStart()));
