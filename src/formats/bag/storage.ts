export interface StoredTopic {
  name: string;
  type: string;
  count: number;
  /** rosbag2's `offered_qos_profiles`. */
  qosYaml: string;
  /** In the `ros2msg` encoding; empty if the file has none. */
  schema: string;
}

export interface StoredMessage {
  topic: string;
  /** In milliseconds since 1970. */
  time: number;
  bytes: Uint8Array;
}

/** One file of a bag. */
export interface Storage {
  topics: StoredTopic[];
  /** Infinity and -Infinity if it has no message. */
  start: number;
  end: number;
  isWhole: boolean;
  /** By time if the file is whole, and else as they were written. It throws where it meets damage. */
  messages(topics: readonly string[]): AsyncIterable<StoredMessage> | Iterable<StoredMessage>;
  close(): void;
}

export const toMilliseconds = (nanoseconds: bigint): number => Number(nanoseconds / 1000n) / 1000;
