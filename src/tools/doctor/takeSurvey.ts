import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { defaultsOf } from '../../config/parameter.js';
import {
  controllerSchema,
  ruleSchema,
  type ControllerParameters,
} from '../../config/controllerSchema.js';
import { managedNodes } from '../../nav2/stack.js';
import { namespaceOf, qualify } from '../../ros/graph.js';
import type { RosNode } from '../../ros/rosNode.js';
import { readTallies } from '../history/readTallies.js';
import { followTelemetry, type Link } from '../status/followTelemetry.js';
import { followCauses } from './followCauses.js';
import { createMeasurements, rulesOf } from './measureRules.js';
import { readParameters } from './readParameters.js';
import type { Survey } from './survey.js';

/** One lost packet of discovery costs three seconds, on top of the usual time. */
const DISCOVERY_MS = 5000;
const ANSWERS_MS = 8500;
const MEASURE_MS = 3400;
const FOLLOW_MS = 200;
const CATCH_UP_MS = 100;
const CATCH_UP_ROUNDS = 10;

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

async function pastCauses(folder: string | undefined, namespace: string): Promise<string[]> {
  const history = folder ? await readTallies(folder).catch(() => undefined) : undefined;
  return history?.tallies.filter(({ robot }) => robot === namespace).map(({ code }) => code) ?? [];
}

const parameterNames = (rules: Survey['rules']): string[] => [
  ...Object.keys(defaultsOf(controllerSchema)),
  ...rules.flatMap(({ name }) => Object.keys(ruleSchema).map((key) => `rules.${name}.${key}`)),
];

const sharesMemory = (): boolean =>
  /\/dev\/shm\/fast(rtps|dds)_/.test(readFileSync('/proc/self/maps', 'utf8'));

interface Listening {
  link: () => Link;
  causesOf: ReturnType<typeof followCauses>;
  discovered: Promise<void>;
}

/** Watches the graph for some seconds. It only subscribes and reads parameters. */
export async function takeSurvey(node: RosNode, given: ControllerParameters): Promise<Survey> {
  const { link, firstHeard } = followTelemetry(node);
  const listening = { link, causesOf: followCauses(node), discovered: sleep(DISCOVERY_MS) };
  const deadline = performance.now() + ANSWERS_MS;
  await Promise.race([firstHeard, listening.discovered]);
  const wasHeard = link().type === 'live';
  const survey = await look(node, given, listening, deadline);
  // A controller that started meanwhile has its own parameters, and all that was judged is void.
  if (wasHeard || typeof survey.controller === 'string') return survey;
  return look(node, given, listening, performance.now() + MEASURE_MS);
}

async function look(
  node: RosNode,
  given: ControllerParameters,
  { link, causesOf, discovered }: Listening,
  deadline: number,
): Promise<Survey> {
  const { graph, namespace } = node;
  const first = link();
  const leader = first.type === 'live' ? first.snapshot : undefined;

  let rules = leader?.inputs ?? (await rulesOf(node, given));
  const measurements = createMeasurements(node);
  /** Just after a launch, the controller learns its rules' types one by one. */
  async function measure(): Promise<void> {
    await measurements.follow(rules);
    const listened = Promise.all([sleep(MEASURE_MS), discovered]).then(() => true);
    while (!(await Promise.race([listened, sleep(FOLLOW_MS)]))) {
      const now = link();
      if (leader && now.type === 'live') rules = now.snapshot.inputs;
      await measurements.follow(rules);
    }
  }
  const measured = measure();
  // Not awaited yet: a controller that does not answer must not use up the others' time.
  const asked = leader && readParameters(node, leader.node, parameterNames(rules), deadline);

  await discovered;
  // The list of services also has those that only a client names, such as the controller's.
  const nodes = graph.nodes();
  const services = graph
    .services()
    .map(({ name }) => name)
    .filter((name) => nodes.includes(namespaceOf(name)));
  const configured =
    given.lifecycle_mode === 'none'
      ? []
      : managedNodes(given).map((name) => qualify(namespace, name));
  const [live, servers, managers] = await Promise.all([
    asked,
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

  const parameters: ControllerParameters = {
    ...given,
    ...live,
    ...(leader && { enforce: leader.enforce }),
  };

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
    rules: leader && last.type === 'live' ? last.snapshot.inputs : rules,
    ...measurements.sumUp(),
    sharesMemory: sharesMemory(),
    causes: causesOf([...rules.map(({ topic }) => topic), node.resolve('safety/heartbeat')]),
    pastCauses: await pastCauses(leader?.incidentFolder, namespace),
    servers,
    managers,
  };
}
