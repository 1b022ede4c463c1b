import type { Snapshot } from '../../formats/telemetry.js';
import { qualify } from '../../ros/graph.js';
import { PROTECTS_NOTHING, summarise } from '../status/summarise.js';
import { advice, nodesOf, ODOMETRY, ok, problem, type Finding, type Survey } from './survey.js';

function examineOdometry({ graph, topics: { odometry }, controller, parameters }: Survey): Finding {
  if (!odometry) return advice('Nothing confirms that the robot comes to rest.', 'Set odom_topic.');
  const isPublished = graph.publishersOf(odometry).some(({ type }) => type === ODOMETRY);
  // The controller's word comes first, since it may have been started with a remapping.
  const isHeard = typeof controller === 'string' ? isPublished : controller.gate.measured !== null;
  if (!isHeard && isPublished && parameters.use_sim_time)
    return advice(
      `${odometry} is silent, as some simulators' is at rest.`,
      'Run this again while the robot drives.',
    );
  return isHeard
    ? ok(`${odometry} confirms each stop.`)
    : problem(
        `No ${ODOMETRY} arrives on ${odometry}.`,
        'Start its publisher, or correct odom_topic.',
      );
}

/** Whether anything hears of a stop that fails. */
function examineEscalation({ controller, graph, namespace, parameters }: Survey): Finding[] {
  const escalate = qualify(namespace, 'safety_controller/escalate');
  const listeners = nodesOf(graph.subscribersOf(escalate));
  const heard = listeners.length > 0 ? [ok(`${escalate} goes to ${listeners.join(', ')}.`)] : [];
  const fix =
    'Start its server, or correct escalate_service, escalate_service_type and escalate_request.';

  if (typeof controller === 'string') {
    const name = parameters.escalate_service && qualify(namespace, parameters.escalate_service);
    const isMissing = name && !graph.services().some((service) => service.name === name);
    return isMissing ? [problem(`escalate_service ${name} has no server.`, fix)] : [];
  }
  const service = controller.escalateService;
  if (service?.problem) return [...heard, problem(`${service.problem}.`, fix)];
  if (service) return [...heard, ok(`A stop that fails calls ${service.name}.`)];
  if (heard.length > 0) return heard;
  return [
    advice(
      `Nobody listens to ${escalate}.`,
      "Wire it to the robot's e-stop, or set escalate_service.",
    ),
  ];
}

function examineReplicas({ node, replicas, enforce }: Snapshot): Finding[] {
  const standbys = nodesOf(replicas.filter(({ leading }) => !leading));
  const unlike = nodesOf(replicas.filter(({ hasOtherRules }) => hasOtherRules)).map((other) =>
    problem(
      `${other} has other rules than ${node}.`,
      'Give every replica the same parameter files.',
    ),
  );
  if (standbys.length > 0) return [ok(`Standing by: ${standbys.join(', ')}.`), ...unlike];
  const fix = 'Start a second controller with another node name and a lower priority.';
  return enforce ? [advice('There is no standby.', fix), ...unlike] : unlike;
}

function examineLeader(
  { node, state, permission, escalation }: Snapshot,
  survey: Survey,
): Finding[] {
  const running = escalation
    ? problem(
        `${node} has escalated: ${escalation}.`,
        'Make the robot safe, then see "safety-controller explain".',
      )
    : ok(`${node} is running, and ${state}. Its permission is ${permission}.`);
  if (survey.areParametersLive) return [running];
  return [
    running,
    advice(
      `${node} did not give its parameters, so defaults were assumed.`,
      'Run this again, or add --ros-args --params-file.',
    ),
  ];
}

/** A pressed button is no fault of the set-up, but nor is a robot that stands free of problems. */
function examinePermission(snapshot: Snapshot): Finding[] {
  if (snapshot.permission === 'drive' || snapshot.permission === 'slow') return [];
  const { why, so, release } = summarise(snapshot);
  const text = [why, so].filter(Boolean).join(' ');
  const fix = release || 'See "safety-controller status".';
  if (snapshot.reasons.some(({ code }) => code.endsWith(':denied'))) return [problem(text, fix)];
  const verdict = `No fault was found in the set-up, but the robot ${snapshot.enforce ? 'may' : 'would'} not drive. ${why}`;
  return [{ level: 'advice', text, fix, verdict }];
}

/** Whether a controller runs, and what backs it up. */
export function examineController(survey: Survey): Finding[] {
  const { controller, parameters } = survey;
  const start =
    'Start "safety-controller run". Until then the rest is judged by the defaults, or by --ros-args --params-file.';
  const enforce =
    'When "safety-controller history" looks right, set enforce: true and run this again.';
  return [
    ...(parameters.enforce ? [] : [advice(PROTECTS_NOTHING, enforce)]),
    ...(typeof controller === 'string'
      ? [problem(controller, start)]
      : [
          ...examineLeader(controller, survey),
          ...examinePermission(controller),
          ...examineReplicas(controller),
        ]),
    ...(parameters.enforce ? examineEscalation(survey) : []),
    examineOdometry(survey),
  ];
}
