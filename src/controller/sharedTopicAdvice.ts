import { quoted } from '../interlock/judgement.js';
import type { InputRule } from '../interlock/rows.js';

const MOST_FRAMES = 4;

export interface SharedTopicWatch {
  hear(message: unknown): void;
  /** Which key the rule probably lacks, given how many of the topic's publishers are fresh. */
  adviceFor(rule: InputRule, publishers: number): string | undefined;
}

/** Notices that several things speak on one topic, which people seldom know of their own robot. */
export function watchForSharing(): SharedTopicWatch {
  const frames = new Set<string>();
  return {
    hear(message) {
      const frame = (message as { header?: { frame_id?: unknown } } | undefined)?.header?.frame_id;
      if (typeof frame === 'string' && frames.size < MOST_FRAMES) frames.add(frame);
    },

    adviceFor({ name, topic, expressions, minSources, ifSilent, countsEachPublisher }, publishers) {
      if (expressions.per || !countsEachPublisher || name.includes(':')) return undefined;
      if (frames.size > Math.max(1, publishers))
        return `${topic} has messages from several frames (${[...frames].map(quoted).join(', ')}), so one can clear the fault of another. Give the rule ${name} per: msg.header.frame_id`;
      if (publishers > minSources && ifSilent !== 'ok')
        return `${topic} has ${publishers} publishers, and one that exits or never starts would not be missed. If each must run, give the rule ${name} min_sources: ${publishers}`;
      return undefined;
    },
  };
}
