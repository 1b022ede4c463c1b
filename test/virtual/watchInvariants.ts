import { decodeString } from '../../src/ros/stdMessages.js';
import { decodeCommand } from '../../src/ros/twistCodec.js';
import { INPUTS } from './world.js';

const AGE_LIMIT_MS = 1500;
/** A timer's resolution, and the bus's latency. */
const SLACK_MS = 3;
/** A freeze shorter than this cannot be told from running. */
const UNSEEN_STALL_MS = 100;
const COMMAND_TOPICS = ['cmd_vel', 'teleop'];
const HARD_INPUTS = ['safety/heartbeat', 'estop'];

/**
 * Judges the controllers from outside, by what each was handed and what it sent. It shares no logic
 * with them. Returns the list of violations, which grows as the world runs.
 */
export function watchInvariants(world) {
  const { clock, bus, parameters, nav2 } = world;
  const violations = [];
  const views = new Map();
  let delivering;
  let driver;

  const check = (holds, text) => holds || violations.push(`${text}, at ${clock.now} ms`);
  function viewOf(process) {
    if (!views.has(process))
      views.set(process, {
        process,
        heard: {},
        brokenAt: clock.now,
        state: undefined,
        stoppedUntil: Infinity,
        lastSpeed: 0,
        rampSince: undefined,
      });
    return views.get(process);
  }
  const viewOfNode = (name) =>
    viewOf(world.controllers.findLast((controller) => controller.name === name)?.process);
  const isFresh = (view, topic, slack) => clock.now - view.heard[topic]?.at < AGE_LIMIT_MS + slack;
  const isGood = (view, topic, slack = SLACK_MS) =>
    isFresh(view, topic, slack) && view.heard[topic].isGood;
  const ruleHolds = (view) => Object.keys(INPUTS).every((topic) => isGood(view, topic));
  const mayRamp = (view) =>
    parameters.stop_deceleration > 0 && HARD_INPUTS.every((topic) => isGood(view, topic));
  const mayDriveByHand = (view) =>
    ['robot_state', ...HARD_INPUTS].every((topic) => isGood(view, topic)) &&
    isFresh(view, 'autonomous_mode', SLACK_MS) &&
    !view.heard.autonomous_mode.isGood;

  bus.onDelivery = ({ topic, process }, message, info, deliver) => {
    if (!process) return deliver();
    const view = viewOf(process);
    // What comes at the very moment of a wake can overtake the backlog.
    if (topic in INPUTS && !(info.trueTime < view.heard[topic]?.at)) {
      if (!ruleHolds(view)) view.brokenAt = clock.now;
      view.heard[topic] = { isGood: message.data === INPUTS[topic][0], at: info.trueTime };
    }
    delivering = { topic, message, info };
    deliver();
    delivering = undefined;
    if (topic in INPUTS && !view.heard[topic].isGood && !mayRamp(view)) {
      check(view.lastSpeed <= 0, `2: ${topic} was bad, and its callback sent no zero`);
    }
  };

  bus.tap('cmd_vel_filtered', (bytes, name) => {
    const view = viewOfNode(name);
    const [speed] = decodeCommand(bytes, 'twist').velocity;
    const offered =
      COMMAND_TOPICS.includes(delivering?.topic) &&
      decodeCommand(delivering.message, 'twist').velocity[0];
    // A step down to a speed limit is watchRules's to judge.
    const isStep = Math.abs(speed) < Math.abs(view.lastSpeed) && speed !== offered;
    const isRelayed = speed / offered > 0 && speed / offered <= 1 && !isStep;
    const isAnyExpiring = Object.keys(INPUTS).some((topic) => !isFresh(view, topic, -SLACK_MS));
    const maySlow = ruleHolds(view) && view.state === 'ACTIVE' && !(isAnyExpiring && mayRamp(view));
    const isSlowing = isStep && (speed < 0 ? mayDriveByHand(view) : maySlow);
    if (speed !== 0 && isRelayed) {
      check(
        clock.now - delivering.info.trueTime <= UNSEEN_STALL_MS + SLACK_MS,
        '3: a command from a backlog was forwarded',
      );
      if (speed < 0) check(mayDriveByHand(view), '1: a manual command passed when it must not');
      else
        check(
          ruleHolds(view) && view.state === 'ACTIVE',
          `1: a command passed in ${view.state}, or against the rule`,
        );
    } else if (speed !== 0 && !isSlowing) {
      view.rampSince ??= clock.now;
      check(mayRamp(view), '3: motion was sent that is no relayed command');
      check(speed > 0 && speed < view.lastSpeed, '1: the ramp did not slow down');
      check(
        clock.now - view.rampSince < parameters.rest_budget * 1000,
        '1: the ramp outlasted the stop budget',
      );
    }
    if (speed === 0 || isRelayed || isSlowing) view.rampSince = undefined;
    view.lastSpeed = speed;
    driver = speed > 0 ? view : undefined;
  });

  bus.tap('safety_controller/state', (bytes, name) => {
    const view = viewOfNode(name);
    view.state = decodeString(bytes);
    if (view.state === 'STARTING' || view.state === 'DEACTIVATING') view.stoppedUntil = Infinity;
    else if (view.stoppedUntil === Infinity) view.stoppedUntil = clock.now;
    if (view.state !== 'ACTIVE') return;
    check(
      ruleHolds(view) && clock.now - view.brokenAt >= parameters.recovery_hold * 1000,
      '5: the gate opened before the recovery hold was over',
    );
    const permittedSince = Math.max(
      view.stoppedUntil,
      view.brokenAt + parameters.recovery_hold * 1000,
    );
    check(!(permittedSince - nav2.goal?.since > SLACK_MS), '6: the gate opened on an old goal');
  });

  /** Since when Nav2 has been doing what it may not, with a controller awake to see it. */
  let unstoppedSince;
  clock.afterEach = () => {
    const isAwake = ({ process }) =>
      !process.isDead && !process.isFrozen && !(clock.now - process.wokeAt <= SLACK_MS);
    if (driver && isAwake(driver) && driver.rampSince === undefined) {
      check(ruleHolds(driver), '4: the base was left moving after the rule broke');
    }

    const judges = world.controllers
      .filter(({ process }) => !process.isDead)
      .map(({ process }) => viewOf(process));
    const isForbidden =
      judges.length > 0 &&
      judges.every((view) => isAwake(view) && view.state !== 'STARTING' && !ruleHolds(view));
    const offences = [
      nav2.goal?.since,
      ...nav2.servers.map((server) => (server.state === 'active' ? server.activeSince : undefined)),
    ];
    const latestOffence = Math.max(...offences.filter((since) => since !== undefined));
    unstoppedSince =
      isForbidden && latestOffence > -Infinity && judges.some((view) => view.state)
        ? (unstoppedSince ?? clock.now)
        : undefined;
    if (unstoppedSince === undefined) return;
    // With no goal live, each server that goes down in its turn is progress.
    const lastActive = nav2.servers.findLastIndex(({ state }) => state === 'active');
    const steps = nav2.goal
      ? []
      : nav2.servers.slice(lastActive + 1).map((it) => it.inactiveSince ?? 0);
    const unstoppedFor = clock.now - Math.max(unstoppedSince, latestOffence, ...steps);
    check(
      world.isEscalated || unstoppedFor < parameters.nav2_stop_timeout * 1000 + 500,
      '7: Nav2 was not stopped in time, and escalate is false',
    );
  };

  return violations;
}
