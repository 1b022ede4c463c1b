import { qualify } from '../../ros/graph.js';
import { advice, nodesOf, ODOMETRY, ok, problem, type Finding, type Survey } from './survey.js';

function examineOdometry({ graph, topics: { odometry }, controller }: Survey): Finding {
  if (!odometry) return advice('Nothing confirms that the robot comes to rest.', 'Set odom_topic.');
  // The controller's word comes first, since it may have been started with a remapping.
  const isHeard =
    typeof controller === 'string'
      ? graph.publishersOf(odometry).some(({ type }) => type === ODOMETRY)
      : controller.gate.measured !== null;
  return isHeard
    ? ok(`${odometry} confirms each stop.`)
    : problem(
        `No ${ODOMETRY} arrives on ${odometry}.`,
        'Start its publisher, or correct odom_topic.',
      );
}

/** Whether a controller runs, and what backs it up. */
export function examineController(survey: Survey): Finding[] {
  const { controller, graph, namespace, areParametersLive } = survey;
  if (typeof controller === 'string') {
    const fix =
      'Start "safety-controller run". Until then the rest is judged by the defaults, or by --ros-args --params-file.';
    return [problem(controller, fix), examineOdometry(survey)];
  }
  const { node, state, escalation, replicas } = controller;
  const escalate = qualify(namespace, 'safety_controller/escalate');
  const [standbys, listeners] = [
    nodesOf(replicas.filter(({ leading }) => !leading)),
    nodesOf(graph.subscribersOf(escalate)),
  ];
  return [
    escalation
      ? problem(
          `${node} has escalated: ${escalation}.`,
          'Make the robot safe, then see "safety-controller explain".',
        )
      : ok(`${node} is running, and ${state}.`),
    ...(areParametersLive
      ? []
      : [
          advice(
            `${node} did not give its parameters, so defaults were assumed.`,
            'Run this again, or add --ros-args --params-file.',
          ),
        ]),
    standbys.length > 0
      ? ok(`Standing by: ${standbys.join(', ')}.`)
      : advice(
          'There is no standby.',
          'Start a second controller with another node name and a lower priority.',
        ),
    listeners.length > 0
      ? ok(`${escalate} goes to ${listeners.join(', ')}.`)
      : advice(`Nobody listens to ${escalate}.`, "Wire it to the robot's e-stop."),
    examineOdometry(survey),
  ];
}
