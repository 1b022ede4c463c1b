import { setTimeout as sleep } from 'node:timers/promises';
import { defaultsOf } from '../../config/parameter.js';
import { inputRules } from '../../controller/rules.js';
import { controllerSchema, type ControllerParameters } from '../../config/controllerSchema.js';
import { BOOL, STRING } from '../../ros/stdMessages.js';
import type { InputReport } from '../../formats/telemetry.js';
import { managedNodes } from '../../nav2/stack.js';
import { namespaceOf, qualify } from '../../ros/graph.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { followTelemetry } from '../status/followTelemetry.js';
import { followCauses } from './followCauses.js';
import { readParameters } from './readParameters.js';
import type { MeasuredInput, Survey } from './survey.js';

/** One lost packet of discovery costs three seconds, on top of the usual time. */
const DISCOVERY_MS = 5000;
const ANSWERS_MS = 8500;
const MEASURE_MS = 3400;
const CATCH_UP_MS = 100;
const CATCH_UP_ROUNDS = 10;

/** Listens to an input. Returns the function that sums up what its busiest publisher sent. */
function measure(
  node: RosNode,
  { name, topic, limit }: Pick<InputReport, 'name' | 'topic' | 'limit'>,
): () => MeasuredInput {
  const type = name === 'robot_state' ? STRING : BOOL;
  const limitName = name.startsWith('estop:')
    ? 'estop_timeout'
    : name.endsWith('heartbeat')
      ? 'heartbeat_timeout'
      : 'update_timeout';
  const start = performance.now();
  let lastArrival = start;
  // Gaps are taken on the sender's clock, so that a stall of this process accuses nobody.
  const sent = new Map<string, number[]>();
  node.subscribe(
    type,
    topic,
    { ...BEST_EFFORT, depth: 1000 },
    (_message, { publisher, sentAt }) => {
      lastArrival = performance.now();
      const times = sent.get(publisher) ?? [];
      times.push(sentAt > 0 ? sentAt : lastArrival);
      sent.set(publisher, times);
    },
  );

  return () => {
    const now = performance.now();
    const [times = []] = [...sent.values()].sort((a, b) => b.length - a.length);
    const gaps = times.slice(1).map((time, index) => time - Number(times[index]));
    // The wait for the first message may be discovery, so it counts only when no second one came.
    const before = gaps.length === 0 ? lastArrival - start : 0;
    const longestSilence = gaps.reduce(
      (a, b) => Math.max(a, b),
      Math.max(before, now - lastArrival),
    );
    const rate =
      gaps.length === 0 ? undefined : (1000 * gaps.length) / gaps.reduce((a, b) => a + b);
    return { name, topic, type, limit, limitName, count: times.length, rate, longestSilence };
  };
}

async function askManager(
  node: RosNode,
  name: string,
  deadline: number,
): Promise<Survey['managers'][number]> {
  const { node_names: servers, bond_timeout: timeout } =
    (await readParameters(node, name, ['node_names', 'bond_timeout'], deadline)) ?? {};
  return {
    name,
    servers:
      typeof servers === 'object'
        ? servers.map((server) => qualify(namespaceOf(name), server))
        : [],
    isBonded: typeof timeout !== 'number' || timeout > 0,
  };
}

/** Watches the graph for some seconds. It only subscribes and reads parameters. */
export async function takeSurvey(node: RosNode, given: ControllerParameters): Promise<Survey> {
  const { graph, namespace } = node;
  const { link, firstHeard } = followTelemetry(node);
  const causesOf = followCauses(node);
  const deadline = performance.now() + ANSWERS_MS;
  const discovered = sleep(DISCOVERY_MS);
  await Promise.race([firstHeard, discovered]);
  const first = link();
  const leader = first.type === 'live' ? first.snapshot : undefined;

  const inputs =
    leader?.inputs.filter(({ topic, condition }) => topic && condition !== 'ignored') ??
    inputRules(given)
      .filter(({ ifSilent }) => ifSilent !== 'optional')
      .map(({ name, topic, ageLimit }) => ({
        name,
        topic: node.resolve(topic),
        limit: ageLimit(),
      }));
  const measurements = inputs.map((input) => measure(node, input));
  const measured = sleep(MEASURE_MS);
  const live =
    leader &&
    (await readParameters(node, leader.node, Object.keys(defaultsOf(controllerSchema)), deadline));
  const parameters: ControllerParameters = { ...given, ...live };

  await discovered;
  // The list of services also has those that only a client names, such as the controller's.
  const nodes = graph.nodes();
  const services = graph
    .services()
    .map(({ name }) => name)
    .filter((name) => nodes.includes(namespaceOf(name)));
  const configured =
    parameters.lifecycle_mode === 'none'
      ? []
      : managedNodes(parameters).map((name) => qualify(namespace, name));
  const [servers, managers] = await Promise.all([
    Promise.all(
      (leader?.nav2.servers.map(({ name }) => name) ?? configured).map(async (name) => {
        const isPresent = services.includes(`${name}/get_state`);
        const answer = isPresent
          ? await readParameters(node, name, ['use_sim_time'], deadline)
          : undefined;
        return { name, isPresent, usesSimTime: answer && answer.use_sim_time === true };
      }),
    ),
    Promise.all(
      services
        .filter((name) => name.endsWith('/manage_nodes'))
        .map((name) => askManager(node, namespaceOf(name), deadline)),
    ),
    measured,
  ]);

  // After a stall, what is queued comes in only once the timers have run, and a controller that
  // stalled with us has yet to speak.
  for (let round = 0; round < CATCH_UP_ROUNDS; round++) {
    await sleep(CATCH_UP_MS);
    if (!leader || link().type === 'live') break;
  }
  const last = link();
  return {
    graph,
    namespace,
    controller: last.type === 'live' ? last.snapshot : last.why,
    parameters,
    areParametersLive: live !== undefined,
    topics: {
      in: leader?.gate.inTopic ?? node.resolve(parameters.cmd_vel_in_topic),
      out: leader?.gate.outTopic ?? node.resolve(parameters.cmd_vel_out_topic),
      odometry: parameters.odom_topic ? node.resolve(parameters.odom_topic) : undefined,
    },
    inputs: measurements.map((sumUp) => sumUp()),
    causes: causesOf([...inputs.map(({ topic }) => topic), node.resolve('safety/heartbeat')]),
    servers,
    managers,
  };
}
