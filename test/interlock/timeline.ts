import { expect } from 'vitest';
import { createRig, go, TICK_MS } from './rig.js';

const STEP_MS = 250;
const MOVES = { b: go(-0.2), l: go(0, 0, 0.2), r: go(0, 0, -0.2), t: go(0, 0.4), c: go(0.2, 0.2) };
const CALLS = { s: 'stop', x: 'reset', h: 'hold', g: 'resume' };
const DATA = { T: true, F: false, E: 'junk' };
const PRESENCE = { ' ': 'gone', '~': 'unsure' };
const REACTIONS = { report: 'r', slow: 's', hold: 'H', stop: 'S' };

const isDigit = (mark) => /\d/.test(mark);
const velocityOf = (mark) => (isDigit(mark) ? go(mark / 10) : MOVES[mark]);

function markOf([x, y, , , , turn]) {
  if (turn !== 0) return x === 0 ? 't' : 'c';
  if (y !== 0) return y > 0 ? 'l' : 'r';
  return x < 0 ? 'b' : Math.round(x * 10);
}

/**
 * Plays a timeline, and checks its lines `does` and `base`. One character is 250 ms.
 *
 * nav2, hand, odom   Sent throughout the step: tenths forwards, or b(ack), l(eft), r(ight), t(urn), c(urve).
 * calls              s is stop, x reset, h hold and g resume.
 * goals              By action, how many are live. An `a` is none, after an abort.
 * TOPIC              T, F or a digit is a message, and E one that cannot be judged. A space is absence from
 *                    the graph, and a tilde perhaps that. `TOPIC b` is a second publisher, `TOPIC:left` a frame.
 * does               The strictest reaction: r(eport), s(low), H(old) or S(top). Even a moment's stop shows.
 * base               What the base has at the end of the step.
 */
export function play(settings, { nav2, hand, odom, calls, goals = {}, does, base, ...topics }) {
  const rig = settings.interlock ? settings : createRig(settings);
  const streams = Object.entries(topics).map(([name, line]) => {
    const [, topic, frame, publisher = 'a'] = /^([^: ]+)(?::(\w+))?(?: (\w+))?$/.exec(name);
    return { topic, frame, publisher, line };
  });
  const seen = { does: '', base: '' };

  for (let step = 0; step < (does ?? base).length; step++) {
    const stopsBefore = rig.stops.length;
    for (const { topic, line, ...from } of streams) {
      const data = isDigit(line[step]) ? Number(line[step]) : DATA[line[step]];
      if (data !== undefined) rig.say(topic, data, from);
    }
    for (const { topic } of streams) {
      const presence = streams
        .filter((it) => it.topic === topic)
        .map(({ publisher, line }) => [publisher, PRESENCE[line[step]]]);
      rig.seeGraph(topic, Object.fromEntries(presence));
    }
    for (const [action, line] of Object.entries(goals))
      if (line[step] !== (line[step - 1] ?? '0'))
        rig.goals(action, Number(line[step]) || 0, line[step] === 'a');
    if (CALLS[calls?.[step]]) rig.call(CALLS[calls[step]]);
    rig.assess();

    const [autonomous, manual, measured] = [nav2, hand, odom].map((it) => velocityOf(it?.[step]));
    function tick() {
      if (autonomous) rig.drive(autonomous);
      if (manual) rig.drive(manual, 'manual');
      if (measured) rig.interlock.hearOdometry(measured, rig.now);
    }
    rig.wait(STEP_MS - TICK_MS, tick);
    tick();
    seen.does += rig.stops.length > stopsBefore ? 'S' : (REACTIONS[rig.reaction()] ?? '.');
    seen.base += markOf(rig.base());
    // What falls due at the very end belongs to the next step, and comes after its messages.
    rig.wait(TICK_MS - 1);
    rig.now++;
  }
  expect({ does: does && seen.does, base: base && seen.base }).toEqual({ does, base });
  return rig;
}
