import { TELEMETRY_TOPIC } from '../../formats/telemetry.js';
import { REPLICAS_TOPIC } from '../../replicas/beat.js';
import { findBypass, TOOL, type Bypass } from '../../reporting/findBypass.js';
import { TWIST_TYPES } from '../../ros/twistCodec.js';
import { qualify, type Endpoint } from '../../ros/graph.js';
import { examineQos } from './examineQos.js';
import { advice, nodesOf, ODOMETRY, ok, problem, type Finding, type Survey } from './survey.js';

const isTwist = (type: string): boolean => Object.values(TWIST_TYPES).includes(type);

/** The nodes at the gate's ends. Tools that only watch are left out. */
interface Ends {
  others: (endpoints: Endpoint[]) => Endpoint[];
  sources: Endpoint[];
  bases: Endpoint[];
}

function examineListeners({ graph, topics }: Survey, { others, sources, bases }: Ends): Finding {
  if (bases.length > 0) return ok(`${topics.out} goes to ${nodesOf(bases).join(', ')}.`);
  const instead = nodesOf(others(graph.subscribersOf(topics.in))).filter(
    (node) => !TOOL.test(node),
  );
  const senders = nodesOf(sources).join(', ') || 'Nav2';
  const bypass =
    instead.length > 0
      ? ` ${instead.join(', ')} listens to ${topics.in}, so commands from ${senders} bypass the gate.`
      : '';
  return problem(
    `Nobody listens to the gate's output, ${topics.out}.${bypass}`,
    `Remap the base or its mux to ${topics.out}, or set cmd_vel_out_topic.`,
  );
}

function judgeBypass(
  { type, node, text }: Bypass,
  { graph, topics }: Survey,
  { bases }: Ends,
): Finding {
  if (type === 'publisher') return problem(`${text}.`, `Remap ${node} to publish on ${topics.in}.`);
  // A logger listens to both as well. The base is the only listener, or the one that reports odometry.
  const reportsOdometry = graph
    .topics()
    .some(
      ({ name, types }) =>
        types.includes(ODOMETRY) && nodesOf(graph.publishersOf(name)).includes(node),
    );
  return reportsOdometry || nodesOf(bases).length === 1
    ? problem(`${text}.`, `Let ${node} listen to ${topics.out} only.`)
    : advice(`${text}.`, `If it drives the robot, let it listen to ${topics.out} only.`);
}

/** Follows the output one node further, such as through a mux. The controller cannot afford this look. */
function findSideDoors(
  { graph, topics, servers }: Survey,
  { others, sources, bases }: Ends,
): Finding[] {
  const nav2 = [...nodesOf(sources), ...servers.map(({ name }) => name)];
  const further = graph
    .topics()
    .filter(({ name, types }) => types.some(isTwist) && name !== topics.in && name !== topics.out);
  return further.flatMap(({ name }) => {
    const [senders, takers] = [
      nodesOf(others(graph.publishersOf(name))),
      nodesOf(graph.subscribersOf(name)),
    ];
    const relay = nodesOf(bases).find((base) => senders.includes(base));
    const base = nodesOf(bases).find((each) => takers.includes(each));
    if (!relay && !base) return [];
    const route = relay
      ? `which ${relay} feeds from the gate`
      : `which ${base} takes beside the gate's output`;
    return senders
      .filter((sender) => !nodesOf(bases).includes(sender))
      .map((sender) => {
        const text = `${sender} publishes on ${name}, ${route}, and so bypasses the gate.`;
        return relay || nav2.includes(sender)
          ? problem(text, `Remap it to ${topics.in}.`)
          : advice(
              text,
              `That suits teleoperation. If it drives autonomously, remap it to ${topics.in}.`,
            );
      });
  });
}

function examineType(
  topic: string,
  key: 'cmd_vel_in_type' | 'cmd_vel_out_type',
  own: Endpoint[],
  peers: Endpoint[],
  { parameters }: Survey,
): Finding[] {
  const wanted = parameters[key];
  const type =
    own[0]?.type ??
    (wanted === 'auto'
      ? (peers.map((peer) => peer.type).find(isTwist) ?? TWIST_TYPES.twist)
      : TWIST_TYPES[wanted]);
  const fix =
    wanted === 'auto'
      ? `Give every node on ${topic} the same type; Nav2's have enable_stamped_cmd_vel.`
      : `Set ${key}: auto.`;
  return peers
    .filter((peer) => peer.type !== type)
    .map((peer) =>
      problem(`${peer.node} uses ${topic} as ${peer.type}, but the gate as ${type}.`, fix),
    );
}

/** Whether every command passes the gate, and the gate's output arrives. */
export function examineGate(survey: Survey): Finding[] {
  const { graph, namespace, topics, parameters } = survey;
  const signals = ['safe_to_navigate', 'lock', 'escalate'].flatMap((name) =>
    examineQos(survey, qualify(namespace, `safety_controller/${name}`)),
  );
  if (parameters.enforce && !parameters.enable_cmd_vel_filter) {
    return [
      advice(
        'The velocity gate is off, so a stop waits for Nav2.',
        'Set enable_cmd_vel_filter: true.',
      ),
      ...signals,
    ];
  }

  const replicasTopic = qualify(namespace, REPLICAS_TOPIC);
  // One that does not enforce is no replica.
  const controllers = nodesOf(
    [replicasTopic, qualify(namespace, TELEMETRY_TOPIC)].flatMap((topic) =>
      graph.publishersOf(topic),
    ),
  );
  const others = (endpoints: Endpoint[]): Endpoint[] =>
    endpoints.filter(({ node }) => !controllers.includes(node));
  const own = (endpoints: Endpoint[]): Endpoint[] =>
    endpoints.filter(({ node }) => controllers.includes(node));
  const sources = others(graph.publishersOf(topics.in));
  const bases = others(graph.subscribersOf(topics.out)).filter(({ node }) => !TOOL.test(node));
  const ends = { others, sources, bases };

  const source =
    sources.length > 0
      ? ok(`${topics.in} comes from ${nodesOf(sources).join(', ')}.`)
      : advice(
          `Nobody publishes the gate's input, ${topics.in}.`,
          'Nav2 does once it is configured. If it is, set cmd_vel_in_topic.',
        );
  if (!parameters.enforce)
    return [
      source,
      ok('The gate sends nothing while enforce is false, so it needs no rewiring.'),
      ...signals,
    ];

  return [
    source,
    examineListeners(survey, ends),
    ...findBypass(graph, topics.in, topics.out, replicasTopic).map((bypass) =>
      judgeBypass(bypass, survey, ends),
    ),
    ...findSideDoors(survey, ends),
    ...examineType(
      topics.in,
      'cmd_vel_in_type',
      own(graph.subscribersOf(topics.in)),
      sources,
      survey,
    ),
    ...examineType(
      topics.out,
      'cmd_vel_out_type',
      own(graph.publishersOf(topics.out)),
      bases,
      survey,
    ),
    ...examineQos(survey, topics.out),
    ...signals,
  ];
}
