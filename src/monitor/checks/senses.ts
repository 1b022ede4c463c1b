import type { Type } from '../../expression/index.js';
import type { Endpoint } from '../../ros/graph.js';
import type { Presence } from '../../ros/presence.js';
import type { CheckOf } from '../config/index.js';
import type { Navigation } from '../engine/navigation.js';
import type { Reading } from '../engine/probe.js';
import type { Job } from '../worker/job.js';

/**
 * How soon a message must be read: `each` as it comes; `flow` as it comes only while they are rare,
 * since all that matters is that they keep coming; `none` at the next round.
 */
export type Urgency = 'each' | 'flow' | 'none';

export type Source = Pick<CheckOf<'topic'>, 'topic' | 'message_type' | 'qos'> & {
  field_in_name?: boolean;
  /** `ok` on a topic of events, whose last message says nothing of the present. */
  if_silent?: string;
  /** Has each sample say who sent it, which costs a copy. */
  namesPublishers?: boolean;
  /** `each` if left out. */
  urgency?: Urgency;
  /** Of the queue, where `qos` is left to the graph. */
  depth?: number;
  /** Set where the subscription comes and goes, and so cannot be shared. */
  duty_cycle?: object;
};

/** One message. Nothing is decoded until it is asked for. */
export interface Sample {
  /** The earliest that it can have arrived, so that a backlog does not count as fresh. */
  at: number;
  /** When it was read. Rates use this, since a backlog belongs to the gap before it. */
  takenAt: number;
  bytes: Buffer;
  /** With `namesPublishers`. It is for `presenceOf`, and need not be the id in the graph. */
  publisher?: string;
  /** A latched publisher has said it again, on our request. */
  isRepeated?: boolean;
  decode(): unknown;
  /** header.stamp in milliseconds, if the type has one. */
  stamp(): number | undefined;
}

export interface Feed {
  /** Why nothing can be heard, where that is known. */
  problem(): string | undefined;
  /** As the graph showed them when it was last looked at. */
  publishers(): readonly Endpoint[];
  presenceOf(publisher: string): Presence;
  /** Of what `decode` gives, once that is known. */
  type?(): Type | undefined;
  /** Whether the last message's sender may have left, and no other has spoken since. */
  isOrphaned(now: number): boolean;
  close(): void;
}

/** Undefined where the host does not tell. */
export interface HostFigures {
  /** Both in percent used. */
  disk: number | undefined;
  memory: number | undefined;
  /** Of the hottest sensor, in degrees Celsius. */
  temperature: number | undefined;
  /** The load average of the last minute, for each core. */
  load: number | undefined;
}

/** All that probes know of the world. Times are milliseconds on the monotonic clock. */
export interface Senses {
  watch(source: Source, onSample: (sample: Sample) => void): Feed;
  resolve(name: string): string;
  /** Writes to the log. */
  warn(text: string): void;
  /** For comparing with stamps only. */
  rosTime(): number;
  navigation(now: number): Navigation;
  /** The full name of a node in the graph. */
  findNode(name: string, now: number): string | undefined;
  lifecycleState(fullName: string, timeout: number): Promise<string>;
  /** The latest of a status by name or path, or of the top level. */
  diagnostic(name: string | undefined, now: number): { reading: Reading; at: number } | undefined;
  /** Why such a status was heard but not counted, if one was. */
  diagnosticDoubt: (name: string | undefined) => string | undefined;
  /** Gives up the errors whose senders have fallen silent. */
  forgetLostDiagnostics: () => void;
  /** `path` is anywhere on the disk to look at. */
  host(path: string): Promise<HostFigures>;
  /** Runs it in the worker process. It rejects with the reason for a failure. */
  run(job: Job): Promise<unknown>;
}
