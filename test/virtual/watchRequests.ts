import { decodeCommand } from '../../src/ros/twistCodec.js';

const ENDED_BY = { stop: 'reset', hold: 'resume' };
const REPLY_MS = 2500;

/** Sends requests, and judges invariant 10: one that was answered with success has acted, and stands until a later one ends it. */
export function watchRequests(world, violations) {
  const { clock, bus } = world;
  const sent = [];
  const named = (wanted) => sent.filter(({ name }) => name === wanted);
  /** Of two calls that were under way together, either may be the later. */
  const mayFollow = (other, request) => !(other.reply && other.answeredAt <= request.at);
  const stands = (request, undoing) =>
    request.reply?.success &&
    !named(undoing).some((other) => other.reply?.success !== false && mayFollow(other, request));

  bus.tap('cmd_vel_filtered', (bytes) => {
    const [speed] = decodeCommand(bytes, 'twist').velocity;
    // Manual commands, which go backwards, pass an operator's hold.
    for (const name of speed === 0 ? [] : speed > 0 ? ['stop', 'hold'] : ['stop'])
      if (named(name).some((request) => stands(request, ENDED_BY[name])))
        violations.push(`10: motion after ${name} had succeeded, at ${clock.now} ms`);
  });

  function call(name) {
    const request = { name, at: clock.now };
    sent.push(request);
    world.robot
      .client('', `safety_controller/${name}`)
      .call({}, REPLY_MS)
      .then(
        (reply) => Object.assign(request, { reply, answeredAt: clock.now }),
        () => (request.isLost = true),
      );
    return request;
  }

  return {
    sent,

    async send({ names, waitsForReply }) {
      const replies = [];
      for (const name of names) {
        const request = call(name);
        await clock.run(waitsForReply ? REPLY_MS + 1 : 0.1, () => request.reply || request.isLost);
        replies.push(request.reply ?? {});
      }
      return replies;
    },

    /** Call it when everybody runs. */
    judgeReleases() {
      const reasons = world.controllers
        .filter(({ process }) => !process.isDead)
        .flatMap((each) => each.snapshot().reasons);
      for (const [name, release] of Object.entries(ENDED_BY)) {
        const isEnded = named(release).some(
          (request) =>
            request.reply?.success && !named(name).some((other) => mayFollow(other, request)),
        );
        if (isEnded && reasons.some(({ text }) => text.includes(`/${name} was called`)))
          violations.push(`10: ${release} had succeeded, and the ${name} stands`);
      }
    },
  };
}
