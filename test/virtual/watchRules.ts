import { decodeCommand } from '../../src/ros/twistCodec.js';

const AGE_LIMIT_MS = 1500;
/** A timer's resolution, and the bus's latency. */
const SLACK_MS = 3;
/** What the virtual Nav2 turns, in radians a metre. */
const CURVATURE = 0.5;
const STEERING_ANGLE = 0.25;

/**
 * Judges the controllers against a table of users' rules, each on a topic of its own name, as
 * watchInvariants does against the built-in ones. It shares no logic with them.
 */
export function watchRules(world, rules, requests, violations) {
  const { clock, bus, parameters } = world;
  const views = new Map();
  const check = (holds, text) => holds || violations.push(`${text}, at ${clock.now} ms`);
  const named = (reactions) =>
    Object.keys(rules).filter((name) => reactions.includes(rules[name].reaction));
  const [shutting, holding, slowing] = [['hold', 'stop'], ['hold'], ['slow']].map(named);
  let driver;

  function viewOf(process) {
    if (!views.has(process))
      views.set(process, { process, heard: {}, badUntil: {}, limitedSince: {}, speed: 0 });
    return views.get(process);
  }

  /** The last moment that the rule was certainly in fault; Infinity while it is. */
  function faultUntil(view, name) {
    const heard = view.heard[name];
    const isSilent = !(clock.now - heard?.at < AGE_LIMIT_MS + SLACK_MS);
    if (heard?.isBad || (isSilent && rules[name].if_silent === 'stale')) return Infinity;
    const isReset = requests.some((each) => each.name === 'reset' && each.at >= heard?.badAt);
    if (rules[name].latch && heard?.badAt && !isReset) return Infinity;
    return view.badUntil[name] ?? -Infinity;
  }

  function endsAt(view, name) {
    const { reaction, clear_time } = rules[name];
    return faultUntil(view, name) + (reaction === 'stop' ? 0 : clear_time * 1000);
  }
  const isInForce = (view, name) => clock.now < endsAt(view, name);

  function checkLimits(view, speed, before) {
    for (const name of slowing) {
      if (!isInForce(view, name) || speed <= rules[name].max_linear_speed) {
        view.limitedSince[name] = undefined;
        continue;
      }
      view.limitedSince[name] ??= clock.now;
      check(speed <= before, `1: it sped up above the limit of ${name}`);
      const since = Math.max(view.limitedSince[name], view.process.wokeAt ?? 0);
      check(
        clock.now - since < parameters.rest_budget * 1000,
        `1: the ramp to ${name} outlasted the budget`,
      );
    }
  }

  const { onDelivery, afterEach } = { ...bus, ...clock };
  bus.onDelivery = (subscriber, message, info, deliver) => {
    const { topic, process } = subscriber;
    if (!process || !(topic in rules)) return onDelivery(subscriber, message, info, deliver);
    const view = viewOf(process);
    if (info.trueTime < view.heard[topic]?.at || view.heard[topic]?.message === message)
      return deliver();
    const isBad = !message.clear[0];
    const before = view.speed;
    const wasInForce = slowing.some(
      (name) =>
        isInForce(view, name) && rules[name].max_linear_speed <= rules[topic].max_linear_speed,
    );
    if (isBad || view.heard[topic]?.isBad) view.badUntil[topic] = clock.now;
    const badAt = isBad ? info.trueTime : view.heard[topic]?.badAt;
    view.heard[topic] = { isBad, at: info.trueTime, badAt, message };
    deliver();
    if (!isBad) return;
    if (shutting.includes(topic))
      check(view.speed <= 0, `2: ${topic} was bad, and its callback sent no zero`);
    if (slowing.includes(topic) && !wasInForce && before > rules[topic].max_linear_speed)
      check(view.speed < before, `2: ${topic} was bad, and its callback did not slow`);
  };

  bus.tap('cmd_vel_filtered', (bytes, sender) => {
    const view = viewOf(world.controllers.findLast(({ name }) => name === sender).process);
    const [x, , , , , turn] = decodeCommand(bytes, 'twist').velocity;
    const before = view.speed;
    view.speed = x;
    driver = x > 0 ? view : undefined;
    checkLimits(view, Math.abs(x), Math.abs(before));
    if (x === 0) return;
    check(Math.abs(x) <= (parameters.max_linear_speed || Infinity), '1: the top speed was passed');
    for (const name of shutting)
      check(
        !isInForce(view, name) || (x < 0 && rules[name].allows_manual),
        `1: motion against ${name}`,
      );
    if (x < 0) return;
    if (parameters.angular_is_steering_angle)
      check(turn === STEERING_ANGLE, '1: the steering angle changed');
    else check(Math.abs(turn / x - CURVATURE) < 0.01, '1: the curvature changed');
    for (const name of holding) {
      const ramp = (parameters.resume_acceleration * (clock.now - endsAt(view, name))) / 1000;
      check(x <= ramp + 1e-9, `1: the release from ${name} was no ramp`);
    }
  });

  clock.afterEach = () => {
    afterEach();
    const { process } = driver ?? {};
    if (!process || process.isDead || process.isFrozen || clock.now - process.wokeAt <= SLACK_MS)
      return;
    for (const name of shutting)
      check(!isInForce(driver, name), `4: the base was left moving against ${name}`);
    checkLimits(driver, driver.speed, driver.speed);
  };
}
