/** Work that is repeated but never urgent, such as a look at the graph. */
export interface Poll {
  /** In milliseconds; Infinity rests it. */
  period: () => number;
  tasks: () => readonly (() => void)[];
}

/**
 * Returns a function to call on each tick. It spreads every poll's tasks evenly over the period, so
 * that a large stack makes for more small pauses of the relay, never one long one.
 */
export function createPolls(
  polls: readonly Poll[],
  tickMs: number,
  beforeEach: () => void,
): (isAllDue?: boolean) => void {
  const progress = polls.map((poll) => ({ poll, next: 0, credit: Infinity }));
  return (isAllDue = false) => {
    for (const each of progress) {
      const tasks = each.poll.tasks();
      each.credit = Math.min(
        (isAllDue ? Infinity : each.credit) + (tasks.length * tickMs) / each.poll.period(),
        tasks.length,
      );
      for (; each.credit >= 1; each.credit--) {
        beforeEach();
        tasks[each.next++ % tasks.length]?.();
      }
    }
  };
}
