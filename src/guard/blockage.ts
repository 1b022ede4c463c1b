export interface Diagnostic {
  isBlocking: boolean;
  message: string;
  values: Record<string, string>;
}

/** Remembers which call was turned down first and when, until autonomy is allowed again. */
export interface Blockage {
  /** `callSite` is asked only for the first call, because finding it costs time. */
  begin(callSite: () => string, now: number): void;
  /** The diagnostic to publish now, if any: one on every change and one a second. */
  report(reason: string | undefined, now: number): Diagnostic | undefined;
}

export function createBlockage(): Blockage {
  let blocked: { callSite: string; since: number } | undefined;
  let last = { message: '', at: -Infinity };

  return {
    begin(callSite, now) {
      blocked ??= { callSite: callSite(), since: now };
    },
    report(reason, now) {
      const isBlocking = blocked !== undefined && reason !== undefined;
      const hasEnded = blocked !== undefined && !isBlocking;
      const message = isBlocking ? reason : 'not blocking';
      if (!hasEnded && message === last.message && now - last.at < 1000) return undefined;
      const values = blocked && {
        reason: reason ?? '',
        call_site: blocked.callSite,
        blocked_duration: ((now - blocked.since) / 1000).toFixed(3),
      };
      if (hasEnded) blocked = undefined;
      last = { message, at: now };
      return { isBlocking, message, values: values ?? {} };
    },
  };
}
