import type { Point } from '../motion.js';
import type { Rig } from '../rig/rig.js';

/** Sends a goal, and has the navigator abort it under way while its follow_path drives on. */
export async function abandonGoal(
  { operator, observer, sandbox }: Rig,
  point: Point,
): Promise<void> {
  const sentAt = Date.now();
  const goal = await operator.goTo(point);
  if (!goal) throw new Error('Nav2 rejected the goal: it is inactive');
  await sandbox.until('the navigator to send a path', () =>
    observer
      .all('goal', sentAt)
      .some(({ action, status }) => action === 'follow_path' && status === 'executing'),
  );
  await operator.setFaults('bt_navigator', ['abandon_path']);
  await goal.ended;
  await operator.setFaults('bt_navigator', []);
}
