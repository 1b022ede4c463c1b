/** Resolves at the first SIGINT, SIGTERM or SIGHUP. Later ones are ignored, so that the exit is orderly. */
export function untilSignalled(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
}
