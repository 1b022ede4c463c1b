/** A recorder writes topics slightly out of turn, and the files of a split bag overlap as much. */
const WINDOW_MS = 2000;

/** Sorts within a window. What comes later still is given the time of the message before it. */
export async function* inTimeOrder<Message extends { time: number }>(
  messages: AsyncIterable<Message>,
  onTooLate: () => void,
): AsyncGenerator<Message> {
  const waiting: Message[] = [];
  let released = -Infinity;
  for await (const message of messages) {
    if (message.time < released) {
      onTooLate();
      message.time = released;
    }
    waiting.splice(waiting.findLastIndex(({ time }) => time <= message.time) + 1, 0, message);
    for (let first; (first = waiting[0]) && first.time < message.time - WINDOW_MS;) {
      waiting.shift();
      released = first.time;
      yield first;
    }
  }
  yield* waiting;
}
