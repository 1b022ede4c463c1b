import { loadDefinition } from '../ros/loadDefinition.js';
import type { RosNode } from '../ros/rosNode.js';
import type { Check } from './engine/check.js';
import type { Engine, HeartbeatName } from './engine/engine.js';
import { isFaulty } from './engine/probe.js';
import type { LatchKeeper } from './latchKeeper.js';

const SET_BOOL = 'std_srvs/srv/SetBool';
const SENTOR_SET_BOOL = 'example_interfaces/srv/SetBool';

const namesOf = (checks: Check[]): string => checks.map(({ config }) => config.name).join(', ');

/** Pause, resume and override under sentor's names, and acknowledge. `tick` judges and publishes. */
export async function serveControls(
  node: RosNode,
  engine: Engine,
  latches: LatchKeeper,
  tick: () => void,
): Promise<void> {
  for (const [service, isPaused] of [
    ['stop_monitoring', true],
    ['start_monitoring', false],
  ] as const) {
    node.serve('std_srvs/srv/Empty', service, () => {
      engine.isPaused = isPaused;
      tick();
      node.log.info(isPaused ? 'paused: the heartbeats stay false until resumed' : 'resumed');
      return {};
    });
  }

  function serveOverride(type: string, service: string, name: HeartbeatName): void {
    node.serve(type as typeof SET_BOOL, service, ({ data }) => {
      tick();
      const success = engine.heartbeats[name].override(data);
      tick();
      const obstacle = engine.isPaused
        ? 'the monitor is paused'
        : `not healthy: ${namesOf(engine.heartbeats[name].checks.filter(({ reading }) => isFaulty(reading)))}`;
      return { success, message: success ? `${name}/heartbeat is ${data}` : obstacle };
    });
  }
  const sentorType = await loadDefinition(`${SENTOR_SET_BOOL}_Request`).then(
    () => SENTOR_SET_BOOL,
    () => SET_BOOL,
  );
  serveOverride(sentorType, 'sentor/heartbeat_override', 'safety');
  serveOverride(sentorType, 'sentor/warning_override', 'warning');
  serveOverride(SET_BOOL, 'sentor/set_safety_tag', 'safety');

  node.serve('std_srvs/srv/Trigger', '~/acknowledge', () => {
    engine.acknowledge();
    latches.forgetUnclaimed();
    tick();
    const live = namesOf(engine.checks.filter(({ isLatched }) => isLatched));
    return { success: !live, message: live ? `still faulty: ${live}` : 'nothing is latched' };
  });
}
