import { isNamed } from '../../ros/graph.js';
import type { Survey } from './survey.js';

export const CONTAINER_FIX =
  "Give the container the host's /dev/shm (--ipc=host), or have one side use UDP alone: take shared memory out of its Fast DDS settings.";

/** Where doctor cannot see how another process is set up. */
export const CONTAINER_HINT =
  "If the publisher is in a container, Fast DDS's shared memory is the likely cause.";

/** Endpoints are announced over UDP. A node's name is a message, and is lost like all the others. */
export const isBehindOtherMemory = ({ sharesMemory, graph }: Survey, topic: string): boolean => {
  const publishers = graph.publishersOf(topic);
  return sharesMemory && publishers.length > 0 && !publishers.some(isNamed);
};

export const unreachable = (topic: string): string =>
  `${topic} is published, but nothing of it arrives through Fast DDS's shared memory: its publisher seems to have a /dev/shm of its own, as in a container.`;
