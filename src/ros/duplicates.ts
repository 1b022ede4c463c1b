import type { MessageInfo } from './rosNode.js';

/** More than one subscription can lag behind another. */
const REMEMBERED = 1024;

/** Where a message stands among those of its publisher that came before it. */
export type Place = 'latest' | 'overtaken' | 'copy';

/**
 * What seems to be history may be news from a clock that is behind. So that is not remembered, and
 * comes again, as overtaken, if a subscription without history has it too.
 */
export type DuplicateFilter = (
  info: MessageInfo,
  subscription: unknown,
  isHistory?: boolean,
) => Place;

/** Merges what one publisher says on several subscriptions. A lost message is sent again after later ones. */
export function createDuplicateFilter(): DuplicateFilter {
  const seen = new Set<number>();
  let latest = 0;
  /** Those that have brought the latest message. Their next is later, even if a clock was set back. */
  const upToDate = new Set<unknown>();

  return ({ sequence, sentAt }, subscription, isHistory = false) => {
    const mark = sequence || sentAt;
    if (mark <= 0) return 'latest';
    const isCopy = seen.has(mark);
    if (!isCopy && !isHistory) seen.add(mark);
    if (seen.size > REMEMBERED) seen.delete(seen.values().next().value ?? 0);

    const followsLatest = sequence === 0 && upToDate.has(subscription);
    if (!followsLatest && (isCopy || mark <= latest)) {
      if (mark === latest) upToDate.add(subscription);
      return isCopy ? 'copy' : 'overtaken';
    }
    latest = mark;
    upToDate.clear();
    upToDate.add(subscription);
    return 'latest';
  };
}
