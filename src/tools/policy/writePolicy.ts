import { isGateInLine } from '../../config/controllerSchema.js';
import { ruleAccess } from '../../controller/controllerAccess.js';
import { checksAccess } from '../../monitor/monitorAccess.js';
import { baseRules, memberRights, nav2Rules, operatorRights } from './othersRights.js';
import { guardedRights, ownProfiles, rightsOf } from './ownRights.js';
import { isAmong, namesOf, otherEnds, type Enclave, type Policy } from './policy.js';
import type { Deployment } from './readDeployment.js';

/** The topics that rules and checks believe, and that no enclave of the policy is meant to publish. */
function foreignInputs({ controller, monitor, config }: Deployment, enclaves: Enclave[]): string[] {
  const granted = enclaves.flatMap(({ profiles }) => profiles).flatMap(({ allow }) => allow);
  const inputs = otherEnds([
    ...rightsOf(controller, ruleAccess(controller.parameters, controller.name)),
    ...rightsOf(monitor, checksAccess(config, monitor.resolve)),
  ]).filter((right) => right.use === 'publish' && !isAmong(granted, right));
  return [...new Set(namesOf(inputs))].sort();
}

/** The least that each party needs. `prefix` goes before each enclave's path. */
export function writePolicy(
  deployment: Deployment,
  prefix: string,
): { policy: Policy; warnings: string[] } {
  const { parameters, namespace } = deployment.controller;
  const { replicas, monitor, reactions, robotState } = ownProfiles(deployment);
  const { gate, heartbeats, state, releases } = guardedRights(deployment);
  const withheld = reactions.allow.filter((right) =>
    isAmong([...gate, ...heartbeats, ...state, ...releases], right),
  );
  const left = reactions.allow.filter((right) => !withheld.includes(right));

  const enclaves: Enclave[] = [
    { path: '/safety_controller', about: 'The controller and its standby.', profiles: replicas },
    {
      path: '/safety_monitor',
      about: 'The monitor, its reactions, and robot-state where that runs in the same process.',
      profiles: [monitor, ...(left.length > 0 ? [{ ...reactions, allow: left }] : []), robotState],
    },
    {
      path: '/safety_robot_state',
      about: 'robot-state as a process of its own.',
      profiles: [robotState],
    },
    {
      path: '/safety_operator',
      about: 'Whoever may enable the robot, drive it by hand, end a stop and set parameters.',
      profiles: [{ namespace, node: 'operator', allow: operatorRights(deployment) }],
    },
    {
      path: '/safety_member',
      about: 'Anybody may stop and hold the robot, and read why. Copy this to your own enclaves.',
      profiles: [{ namespace, node: 'member', allow: memberRights(deployment) }],
    },
    {
      path: '/nav2',
      about: "What Nav2 needs of us, and what it must never have. Add Nav2's own profiles.",
      profiles: [{ namespace, node: 'nav2_safety', ...nav2Rules(deployment) }],
    },
    {
      path: '/base',
      about: "The same for the base. Add its driver's own profiles.",
      profiles: [{ namespace, node: 'base_safety', ...baseRules(deployment) }],
    },
  ];

  const warnings = withheld.map(
    ({ use, name }) =>
      `a reaction needs "${use}" on ${name}, which the monitor must not have. The policy leaves it out, so that step will fail`,
  );
  if (!isGateInLine(parameters))
    warnings.push('the gate is off, so this policy lets Nav2 command the base');
  return {
    policy: {
      enclaves: enclaves.map((enclave) => ({ ...enclave, path: prefix + enclave.path })),
      foreignInputs: foreignInputs(deployment, enclaves),
    },
    warnings: [...new Set(warnings)],
  };
}
