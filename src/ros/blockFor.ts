const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

/** Puts this thread to sleep, event loop and all. Fractions of a millisecond count. */
export function blockFor(milliseconds: number): void {
  Atomics.wait(NEVER_SET, 0, 0, milliseconds);
}
