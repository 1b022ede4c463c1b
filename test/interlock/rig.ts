import { controllerSchema } from '../../src/config/controllerSchema.js';
import { defaultsOf } from '../../src/config/parameter.js';
import { createInterlock } from '../../src/interlock/interlock.js';
import { judgeMessage } from '../../src/interlock/judgement.js';

export const TICK_MS = 50;
/** The wall clock, less the monotonic one. */
export const WALL = 1.8e12;

export const go = (x, turn = 0, y = 0) => [x, y, 0, 0, 0, turn];
export const STILL = go(0);

const DEFAULTS = defaultsOf(controllerSchema);

/** What each test would otherwise have to see to: no built-in inputs, no wait to recover, and steep ramps. */
const PLAIN = {
  require_robot_state: false,
  require_autonomous_mode: false,
  require_safety_heartbeat: false,
  require_warning_heartbeat: false,
  recovery_hold: 0,
  max_recovery_hold: 0,
  slow_deceleration: 1000,
  resume_acceleration: 1000,
};

/** As a parameter file would give them. */
export function parametersOf({ rules = {}, ...settings } = {}) {
  const keys = Object.entries(rules).flatMap(([name, rule]) =>
    Object.entries(rule).map(([key, value]) => [`rules.${name}.${key}`, value]),
  );
  return { ...DEFAULTS, ...settings, ...Object.fromEntries(keys) };
}

/** A rule on a topic, with an age limit of 1 s and no clear time. It is in fault on true, unless `keys` say otherwise. */
export const on = (topic, keys = {}) => ({
  topic,
  fault_when: 'msg.data',
  timeout: 1,
  clear_time: 0,
  ...keys,
});

let ids = 0;

/** An interlock, called as the controller calls it, with a statechart that never has to wait for Nav2. */
export function createRig(settings = {}, senses = {}, start = 100_000) {
  const parameters = parametersOf({ ...PLAIN, ...settings });
  const send = (velocity) => rig.sent.push(velocity);
  const interlock = createInterlock(
    parameters,
    { ...senses, send, newId: () => `id${++ids}` },
    start,
  );
  const inputsOn = (topic) => interlock.inputs.filter(({ rule }) => rule.topic === topic);
  let dueAt = Infinity;

  const rig = {
    interlock,
    parameters,
    now: start,
    surroundings: { isInCharge: true, reported: [] },
    isStarting: false,
    decision: undefined,
    sent: [],
    /** The first reason of each stop. */
    stops: [],
    /** What the base was last sent. */
    base: () => rig.sent.at(-1) ?? STILL,
    faults: () => rig.decision.verdict.faults,
    reasons: () => rig.faults().map(({ text }) => text),
    reaction: () => rig.faults()[0]?.reaction,
    latches: () => interlock.latches.state().held.map(({ source }) => source),
    read: (topic) => inputsOn(topic)[0].read(rig.now),

    assess() {
      interlock.wake(rig.now);
      const { permission, isNewStop, changesAt } = (rig.decision = interlock.decide(
        rig.surroundings,
        rig.now,
      ));
      if (isNewStop) rig.stops.push(rig.reasons()[0]);
      if (permission === 'granted' && rig.surroundings.isInCharge) interlock.engage();
      else interlock.disengage(rig.now);
      interlock.open();
      dueAt = Math.min(interlock.advance(rig.isStarting, rig.now), changesAt);
      if (changesAt <= rig.now) rig.assess();
      if (!(dueAt > rig.now)) throw new Error('The controller would never sleep');
    },

    /** Only the callback, with no decision after it. Returns whether it was news. `age` is by its stamp. */
    hear(topic, data, { publisher = 'a', frame, age = 0, ...arrival } = {}) {
      interlock.wake(rig.now);
      const message = frame === undefined ? { data } : { data, frame };
      const stamps = { sentAt: WALL + rig.now - age, arrivedAt: WALL + rig.now };
      const news = inputsOn(topic).map((input) => {
        const judgement = judgeMessage(input.rule.expressions, data === 'junk' ? {} : message);
        return interlock.hear(input, { judgement, publisher, ...stamps, ...arrival }, rig.now);
      });
      return news.includes(true);
    },

    say(...message) {
      if (rig.hear(...message) || interlock.isOutdated(rig.now)) rig.assess();
    },

    /** Publishers that `presence` does not name are present. */
    seeGraph(topic, presence = {}, problem = undefined) {
      const news = inputsOn(topic).map((input) =>
        input.seePublishers((id) => presence[id] ?? 'present', problem, rig.now),
      );
      if (news.includes(true)) rig.assess();
      return news.includes(true);
    },

    /** Returns what the base has now. */
    drive(velocity, source = 'autonomous', stamps = undefined) {
      if (interlock.isOutdated(rig.now)) rig.assess();
      if (interlock.hearCommand(source, velocity, rig.now, stamps)) rig.assess();
      return rig.base();
    },

    /** Keeps commanding it, as Nav2 does. */
    driveFor(duration, velocity, source = 'autonomous') {
      rig.wait(duration, () => rig.drive(velocity, source));
      return rig.drive(velocity, source);
    },

    goals(action, liveGoals, wasAborted = false) {
      interlock.hearGoals({ action: `/robot/${action}`, liveGoals, wasAborted }, rig.now);
      rig.assess();
    },

    call(request, hasOtherEffect = false) {
      const { requests } = interlock;
      const isRestriction = request === 'stop' || request === 'hold';
      const reply = isRestriction
        ? requests.restrict(request)
        : requests.release(request, hasOtherEffect, rig.now);
      if (isRestriction) requests.noteAnswered(request);
      rig.assess();
      return reply;
    },

    wait(duration, onTick = undefined) {
      for (const end = rig.now + duration; rig.now < end;) {
        onTick?.();
        for (const tick = Math.min(rig.now + TICK_MS, end); rig.now < tick; rig.assess())
          rig.now = Math.min(tick, Math.max(dueAt, rig.now));
      }
    },

    /** Time passes, and nothing runs. */
    freeze(duration) {
      rig.now += duration;
    },

    remembered: () => interlock.memory.read(rig.now),

    inherit(memory) {
      interlock.memory.inherit(JSON.parse(JSON.stringify(memory)), rig.now, WALL + rig.now);
      rig.assess();
    },

    /** Another controller, which starts a second later with what this one remembers. */
    restart(itsSettings = settings) {
      const next = createRig(itsSettings, senses, rig.now + 1000);
      next.inherit(rig.remembered());
      return next;
    },
  };
  rig.assess();
  return rig;
}
