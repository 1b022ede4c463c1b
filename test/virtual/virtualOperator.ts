/** A request of ours that was on its way when the operator gave theirs cannot have known of it. */
const CROSSING_MS = 3;

/** Gives the operator's commands, and judges whether the controllers respected them. */
export function createOperator({ clock, nav2 }) {
  const given = [];
  const hasCrossed = ({ at }) =>
    nav2.commandedAt.some((ours) => ours >= at && ours - at <= CROSSING_MS);
  const hasShutDown = () => given.at(-1)?.command === 'SHUTDOWN';
  const untilAnswered = () => clock.run(5000, () => given.every((each) => 'success' in each));

  return {
    give(command) {
      if (hasShutDown()) return;
      const order = { command, at: clock.now };
      given.push(order);
      void nav2.manage(command).then((success) => (order.success = success));
    },

    /** With permission to drive, whether Nav2 is brought up against their last PAUSE or RESET. */
    async isOverruled() {
      const last = given.at(-1);
      if (!last || last.command === 'RESUME') return false;
      await untilAnswered();
      if (!last.success || given.some(hasCrossed)) return false;
      return clock.run(3000, () => nav2.states().includes('activating'));
    },

    /** Lets their commands end, and launches again what they shut down. Returns whether we crashed it. */
    async finish() {
      if (given.length === 0) return false;
      await untilAnswered();
      // On this bus a call of reset reaches one replica only, which must have heard of the command.
      await clock.run(1000);
      if (hasShutDown()) nav2.relaunch('autostart');
      return nav2.hasCrashed && !given.some(hasCrossed);
    },
  };
}
