import type { MessageInfo } from './rosNode.js';

/** More than all subscriptions to one topic can have queued. */
const REMEMBERED_STAMPS = 32;

/** Whether a message, which came by `subscription`, is later than all that came before it. */
export type IsNews = (info: MessageInfo, subscription: unknown) => boolean;

/** Merges what one publisher says on several subscriptions: each message once, and in order. */
export function createDuplicateFilter(): IsNews {
  let lastSequence = 0;
  const stamps: number[] = [];
  /** Those that have brought the latest message. Their next is later, even if a clock was set back. */
  const upToDate = new Set<unknown>();

  return ({ sequence, sentAt }, subscription) => {
    if (sequence > 0) {
      if (sequence <= lastSequence) return false;
      lastSequence = sequence;
      return true;
    }
    if (sentAt <= 0) return true;

    const latest = stamps.at(-1) ?? 0;
    if (!upToDate.has(subscription) && (sentAt < latest || stamps.includes(sentAt))) {
      if (sentAt === latest) upToDate.add(subscription);
      return false;
    }
    if (stamps.push(sentAt) > REMEMBERED_STAMPS) stamps.shift();
    upToDate.clear();
    upToDate.add(subscription);
    return true;
  };
}
