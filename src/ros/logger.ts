import { write } from 'node:fs';
import type { Stamp } from './messages.js';

const SEVERITY = { debug: 10, info: 20, warn: 30, error: 40 };
const MAX_WAITING_LINES = 500;
const RETRY_MS = 50;

type Level = keyof typeof SEVERITY;

export type Logger = Record<Level, (text: string) => void> & {
  /** Resolves to whether everything was written within the time. */
  flush(timeoutMs: number): Promise<boolean>;
};

export interface LogRecord {
  stamp: Stamp;
  level: number;
  name: string;
  msg: string;
}

/**
 * Logs in ROS's format to stderr and to /rosout. rcl's logger and Node's console both write on the
 * calling thread, where a blocked pipe would stall the gate. This one writes from the thread pool
 * and drops lines, counted, when nobody reads them.
 */
export function createLogger(
  name: string,
  threshold: number,
  toRosout: (record: LogRecord) => void,
): Logger {
  const waiting: string[] = [];
  let dropped = 0;
  let isWriting = false;

  function writeWaiting(): void {
    if (dropped > 0) waiting.push(`[WARN] [${name}]: ${dropped} log lines were dropped\n`);
    dropped = 0;
    isWriting = waiting.length > 0;
    if (isWriting) writeAll(Buffer.from(waiting.splice(0).join('')));
  }

  function writeAll(bytes: Buffer): void {
    write(2, bytes, (error, written) => {
      if (error?.code === 'EAGAIN') setTimeout(writeAll, RETRY_MS, bytes);
      else if (!error && written < bytes.length) writeAll(bytes.subarray(written));
      else writeWaiting();
    });
  }

  const at = (level: Level) => (given: string) => {
    if (SEVERITY[level] < threshold) return;
    const text = oneLine(given);
    const stamp = wallStamp();
    const seconds = `${stamp.sec}.${String(stamp.nanosec).padStart(9, '0')}`;
    if (waiting.length >= MAX_WAITING_LINES) dropped++;
    else waiting.push(`[${level.toUpperCase()}] [${seconds}] [${name}]: ${text}\n`);
    if (!isWriting) writeWaiting();
    toRosout({ stamp, level: SEVERITY[level], name, msg: text });
  };

  return {
    debug: at('debug'),
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    async flush(timeoutMs) {
      const deadline = performance.now() + timeoutMs;
      while (isWriting && performance.now() < deadline)
        await new Promise((resolve) => setTimeout(resolve, 2));
      return !isWriting;
    },
  };
}

/** Control characters, line separators, and the marks that reverse the direction of text. */
const STEERING = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Texts come from topics and files, so none may forge a line or steer the terminal. */
export function oneLine(text: string): string {
  return text.replace(
    STEERING,
    (it) => ESCAPES[it] ?? `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The wall clock as a ROS stamp. */
export function wallStamp(): Stamp {
  const milliseconds = Date.now();
  return { sec: Math.floor(milliseconds / 1000), nanosec: (milliseconds % 1000) * 1e6 };
}
