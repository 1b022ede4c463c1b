import type { Topic } from './robot.js';
import { shownValue } from './yamlText.js';

const framesOf = ({ traffic }: Topic): string[] => traffic?.frames ?? [];

/** Such as `2 publishers`. Undefined if the topic has one source. */
export function describeSources(topic: Topic): string | undefined {
  const [frames, { length }] = [framesOf(topic), topic.publishers];
  if (frames.length > 1) return `${frames.length} frames (${frames.map(shownValue).join(', ')})`;
  return length > 1 ? `${length} publishers` : undefined;
}

/** The keys of a rule that keep its sources apart. Only those that repeat can be counted on. */
export function sourceKeys(topic: Topic): string[] {
  const frames = framesOf(topic).length;
  const count = frames > 1 ? frames : topic.publishers.length;
  return [
    ...(frames > 1 ? [`per: msg.header.frame_id # it has ${describeSources(topic)}`] : []),
    ...(count > 1 && topic.traffic?.rate ? [`min_sources: ${count}`] : []),
  ];
}
