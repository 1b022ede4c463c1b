import type { Definition } from '../../ros/loadDefinition.js';

/** What one publisher offered. */
export interface OfferedQos {
  reliable: boolean;
  latched: boolean;
}

export interface BagTopic {
  /** Fully resolved. */
  name: string;
  /** Such as `sensor_msgs/msg/LaserScan`. */
  type: string;
  count: number;
  /** One for each publisher that was there when the recorder subscribed; empty if the bag does not say. */
  offered: OfferedQos[];
  /** With its constants: the bag's own, or else the sourced or the standard one, if there is any. */
  definition: Definition | undefined;
  /** Throws a `UserError` without a definition, or if the bytes do not fit it. */
  decode(bytes: Uint8Array): unknown;
}

export interface BagMessage {
  topic: BagTopic;
  /** When the recorder got it, in milliseconds since 1970. It never goes back. */
  time: number;
  /** CDR. */
  bytes: Uint8Array;
}

/** Is told the share that is done, from 0 to 1. */
export type OnProgress = (share: number) => void;

export interface Bag {
  /** The paths of its storage files, in order. */
  files: string[];
  topics: BagTopic[];
  /** The times of the first and the last message of any topic. */
  start: number;
  /** Damage that is met in reading brings it forward. */
  readonly end: number;
  /** What was missing or damaged. Reading can add to it, so show it afterwards. */
  warnings: string[];
  /** In order of time. A bag does not say which publisher sent a message. */
  messages(topics: readonly string[], onProgress?: OnProgress): AsyncGenerator<BagMessage>;
  close(): void;
}
