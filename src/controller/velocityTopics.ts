import { isGateInLine, type ControllerParameters } from '../config/controllerSchema.js';
import type { Velocity } from '../interlock/velocity.js';
import {
  decodeCommand,
  encodeTwist,
  frameOf,
  TWIST_TYPES,
  type Command,
  type TwistKind,
} from '../ros/twistCodec.js';
import type { Endpoint } from '../ros/graph.js';
import { type Closable, type Publisher, type Qos, type RosNode } from '../ros/rosNode.js';
import type { Traffic } from '../formats/telemetry.js';
import { MONITOR } from '../reporting/findBypass.js';

/** Best effort matches every publisher, and never has an old command sent again. */
const COMMAND_QOS: Qos = { reliable: false, latched: false, depth: 64, urgent: true };
/** Reliable, as bases expect; but after a lost link only the newest command is sent again. */
const OUTPUT_QOS: Qos = { reliable: true, latched: false, depth: 1 };
const INVALID_SHOWN_MS = 5000;
const KINDS = Object.keys(TWIST_TYPES) as TwistKind[];

export interface VelocityTopics {
  /** A command that the gate has just passed unchanged goes out as it came. */
  send(velocity: Velocity): void;
  /** Each looks at the graph and follows one topic's type. */
  polls: Record<'inputs' | 'output', (() => void)[]>;
  /** Takes no more commands, until the next poll of the inputs. */
  closeInputs(): void;
  /** Errors on the way from Nav2 to the base, in words. */
  problems(now: number): string[];
  /** Why none of the publishers of Nav2's commands can be heard, if so. */
  deafness(): string | undefined;
  hasListener(): boolean;
  flush(timeoutMs: number): void;
}

export interface VelocityHandlers {
  /** No command stands for one that could not be read. */
  autonomous: (command: Command | undefined) => void;
  manual: (command: Command | undefined) => void;
  record: (traffic: Traffic) => void;
}

/** The gate's ends on the wire. A process can use only one type on a topic, so each follows the graph. */
export function createVelocityTopics(
  node: RosNode,
  parameters: ControllerParameters,
  handlers: VelocityHandlers,
): VelocityTopics {
  const { cmd_vel_in_topic, cmd_vel_out_topic, cmd_vel_out_type, manual_cmd_vel_topic } =
    parameters;
  const outTopic = node.resolve(cmd_vel_out_topic);
  const mismatches = new Map<string, string[]>();
  let invalid: { text: string; at: number } | undefined;
  let lastStamped: Command | undefined;
  let offered: Command | undefined;
  let monitors = 0;
  let output: { kind: TwistKind; publisher: Publisher<unknown> } | undefined;

  /** Keeps the current type while anybody uses it, so that a passing tool cannot change it. */
  function choose(
    topic: string,
    wanted: TwistKind | 'auto',
    current: TwistKind | undefined,
    others: Endpoint[],
  ): TwistKind | undefined {
    const isUsed = (kind: TwistKind | undefined): boolean =>
      others.some(({ type }) => kind && type === TWIST_TYPES[kind]);
    const kind = wanted !== 'auto' ? wanted : isUsed(current) ? current : KINDS.find(isUsed);
    const strangers = others.filter(({ type }) => !kind || type !== TWIST_TYPES[kind]);
    mismatches.set(
      topic,
      strangers.map(
        (it) =>
          `${it.node} uses ${topic} as ${it.type}, but the gate as ${TWIST_TYPES[kind ?? 'twist']}`,
      ),
    );
    return kind;
  }

  function followCommands(
    topic: string,
    wanted: TwistKind | 'auto',
    onCommand: VelocityHandlers['autonomous'],
  ) {
    const resolved = node.resolve(topic);
    let current: { kind: TwistKind; subscription: Closable } | undefined;
    let deafness: string | undefined;

    function onBytes(bytes: Buffer, kind: TwistKind): void {
      const command = decodeCommand(bytes, kind);
      if (typeof command === 'string') {
        onCommand(undefined);
        invalid = {
          text: `a command on ${topic} was replaced by zero: ${command}`,
          at: performance.now(),
        };
      } else {
        if (kind === 'twist_stamped') lastStamped = command;
        offered = command;
        onCommand(command);
        offered = undefined;
      }
      handlers.record({ topic: resolved, type: TWIST_TYPES[kind], bytes });
    }

    return {
      kind: () => current?.kind,
      deafness: () => deafness,
      close(): void {
        current?.subscription.close();
        current = deafness = undefined;
      },
      refresh: (): void => {
        const publishers = node.graph.publishersOf(topic);
        let kind = choose(topic, wanted, current?.kind, publishers);
        const isHeard = publishers.some(({ type }) => kind && type === TWIST_TYPES[kind]);
        const [mismatch] = mismatches.get(topic) ?? [];
        deafness = mismatch && !isHeard ? `the gate cannot hear its input: ${mismatch}` : undefined;
        // Listening as either type brings the publishers of both into view. `reveal` would not
        // do so again for a replica that has stood by.
        if (!current && node.middleware.mayHideTopics) kind ??= 'twist';
        if (!kind || kind === current?.kind) return;
        current?.subscription.close();
        current = {
          kind,
          subscription: node.subscribeRaw(TWIST_TYPES[kind], topic, COMMAND_QOS, (bytes) =>
            onBytes(bytes, kind),
          ),
        };
      },
    };
  }

  const input = followCommands(cmd_vel_in_topic, parameters.cmd_vel_in_type, handlers.autonomous);
  const inputs = manual_cmd_vel_topic
    ? [input, followCommands(manual_cmd_vel_topic, 'auto', handlers.manual)]
    : [input];
  const isSending = isGateInLine(parameters);

  function refreshOutput(): void {
    const listeners = node.graph.subscribersOf(cmd_vel_out_topic);
    const subscribers = listeners.filter((it) => !MONITOR.test(it.node));
    monitors = listeners.length - subscribers.length;
    const kind =
      choose(cmd_vel_out_topic, cmd_vel_out_type, output?.kind, subscribers) ??
      input.kind() ??
      output?.kind ??
      'twist';
    if (kind === output?.kind) return;
    output?.publisher.close();
    output = { kind, publisher: node.publisher(TWIST_TYPES[kind], cmd_vel_out_topic, OUTPUT_QOS) };
  }

  return {
    polls: {
      inputs: inputs.map(({ refresh }) => refresh),
      output: isSending ? [refreshOutput] : [],
    },
    closeInputs: () => inputs.forEach((each) => each.close()),
    deafness: input.deafness,
    hasListener: () => (output?.publisher.subscriberCount() ?? 0) > monitors,
    flush: (timeoutMs) => output?.publisher.flush(timeoutMs),

    send(velocity) {
      if (!output) return;
      const { kind, publisher } = output;
      const bytes =
        offered?.velocity === velocity && offered.kind === kind && offered.isForwardable
          ? offered.bytes
          : encodeTwist(
              velocity,
              kind === 'twist'
                ? undefined
                : {
                    ...node.now(),
                    frame: (lastStamped && frameOf(lastStamped)) || parameters.base_frame,
                  },
            );
      publisher.publishRaw(bytes);
      handlers.record({ topic: outTopic, type: TWIST_TYPES[kind], bytes });
    },

    problems: (now) => [
      ...(invalid && now - invalid.at < INVALID_SHOWN_MS ? [invalid.text] : []),
      ...[...mismatches.values()].flat(),
    ],
  };
}
