import { WAITS_FOR_OPERATOR } from '../../nav2/whyWithheld.js';
import { qualify } from '../../ros/graph.js';
import { advice, ok, problem, type Finding, type Survey } from './survey.js';

function examineServers({ servers, controller }: Survey): Finding[] {
  const silent =
    typeof controller === 'string'
      ? []
      : controller.nav2.servers.filter(({ answering }) => !answering).map(({ name }) => name);
  const findings = servers.flatMap(({ name, isPresent }) => {
    if (!isPresent)
      return [
        problem(
          `The server ${name} is missing.`,
          'Start Nav2 in this namespace, or correct managed_nodes.',
        ),
      ];
    return silent.includes(name)
      ? [
          problem(
            `The server ${name} does not answer.`,
            'See its log: it hangs, or waits for a transform.',
          ),
        ]
      : [];
  });
  return findings.length > 0
    ? findings
    : [ok(`The servers are there: ${servers.map(({ name }) => name).join(', ')}.`)];
}

function examineManager({ managers, servers, parameters, namespace }: Survey): Finding[] {
  const configured = qualify(namespace, parameters.lifecycle_manager);
  if (
    parameters.lifecycle_mode === 'manager' &&
    !managers.some(({ name }) => name === configured)
  ) {
    const found =
      managers.length > 0 ? ` to one of ${managers.map(({ name }) => name).join(', ')}` : '';
    return [
      problem(
        `The lifecycle manager ${configured} is missing.`,
        `Start it, or set lifecycle_manager${found}.`,
      ),
    ];
  }
  if (parameters.lifecycle_mode !== 'direct') return [];
  return managers
    .filter(
      (manager) => manager.isBonded && servers.some(({ name }) => manager.servers.includes(name)),
    )
    .map(({ name }) =>
      problem(
        `lifecycle_mode is direct, but ${name} has bonds on: after each stop it resets Nav2 and starts it again.`,
        "Set lifecycle_mode: auto, or the manager's bond_timeout to 0.0.",
      ),
    );
}

function examineOperator({ controller }: Survey): Finding[] {
  const reasons = typeof controller === 'string' ? [] : controller.reasons;
  return reasons
    .filter(({ source, text }) => source === 'nav2' && text.includes(WAITS_FOR_OPERATOR))
    .map(({ text, remedy }) => problem(`${text}.`, `It needs ${remedy}.`));
}

function examineTime({ servers, parameters: { use_sim_time }, graph }: Survey): Finding[] {
  const differing = servers
    .filter(({ usesSimTime }) => usesSimTime === !use_sim_time)
    .map(({ name }) => name);
  const lacksClock = use_sim_time && graph.publishersOf('/clock').length === 0;
  return [
    ...(differing.length > 0
      ? [
          problem(
            `use_sim_time is ${use_sim_time} for the controller, but ${!use_sim_time} for ${differing.join(', ')}.`,
            'Give them the same value, so that stamped commands are on one clock.',
          ),
        ]
      : []),
    ...(lacksClock
      ? [
          problem(
            'use_sim_time is true, but nobody publishes /clock.',
            'Start the simulator, or set use_sim_time: false.',
          ),
        ]
      : []),
  ];
}

/** Whether the controller can put Nav2 down and bring it up again. */
export function examineNav2(survey: Survey): Finding[] {
  if (!survey.parameters.enforce)
    return [ok('Nav2 is left alone while enforce is false.'), ...examineTime(survey)];
  const lifecycle =
    survey.servers.length === 0
      ? [
          advice(
            'No server is managed, so Nav2 stays active through a stop.',
            'Set lifecycle_mode: auto, unless that is meant.',
          ),
        ]
      : [...examineServers(survey), ...examineManager(survey), ...examineOperator(survey)];
  return [...lifecycle, ...examineTime(survey)];
}
