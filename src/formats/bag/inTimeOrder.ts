/** A recorder writes topics slightly out of turn, and the files of a split bag overlap as much. */
const WINDOW_MS = 2000;
/** Two seconds of a camera would take more memory than all the rest. */
const WINDOW_BYTES = 24e6;

/** Sorts within a window. What comes later still is given the time of the message before it. */
export async function* inTimeOrder<Message extends { time: number; bytes: Uint8Array }>(
  messages: AsyncIterable<Message>,
  onTooLate: () => void,
): AsyncGenerator<Message> {
  const waiting: Message[] = [];
  let released = -Infinity;
  let bytes = 0;
  for await (const message of messages) {
    if (message.time < released) {
      onTooLate();
      message.time = released;
    }
    waiting.splice(waiting.findLastIndex(({ time }) => time <= message.time) + 1, 0, message);
    bytes += message.bytes.length;
    for (let first; (first = waiting[0]);) {
      if (first.time >= message.time - WINDOW_MS && bytes <= WINDOW_BYTES) break;
      waiting.shift();
      bytes -= first.bytes.length;
      released = first.time;
      yield first;
    }
  }
  yield* waiting;
}
