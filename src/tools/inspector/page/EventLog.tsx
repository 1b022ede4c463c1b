import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { ControllerEvent } from '../../../formats/telemetry.js';
import type { Playback } from './playback.js';
import { clockTime, Empty, fromTrigger, Panel } from './parts.js';

interface Props {
  events: ControllerEvent[];
  now: number;
  playback: Playback | undefined;
}

/** Newest first. In a replay a time is a way to that moment, and what is yet to come is faint. */
export function EventLog({ events, now, playback }: Props): JSX.Element {
  const [withNav2, setWithNav2] = useState(playback !== undefined);
  const reached = playback ? events.findLastIndex(({ time }) => time <= now) : Infinity;

  const list = useRef<HTMLOListElement>(null);

  useLayoutEffect(() => {
    const current = list.current?.querySelector<HTMLElement>('li:not(.ahead)');
    if (playback && current)
      list.current?.scrollTo({ top: current.offsetTop - 3 * current.offsetHeight });
  }, [reached, withNav2]);

  const rows = useMemo(
    () =>
      events
        .map(
          ({ time, type, text }, index) =>
            (withNav2 || type !== 'nav2') && (
              <li class={index > reached ? `${type} ahead` : type}>
                {playback ? (
                  <button onClick={() => playback.seek(time)}>
                    {fromTrigger(time - playback.trigger)}
                  </button>
                ) : (
                  <time>{clockTime(time)}</time>
                )}
                <span class="type">{type}</span>
                <span>{text}</span>
              </li>
            ),
        )
        .reverse(),
    [events, reached, withNav2],
  );

  return (
    <Panel
      title="Events"
      aside={
        <button aria-pressed={withNav2} onClick={() => setWithNav2(!withNav2)}>
          Nav2's replies
        </button>
      }
    >
      {events.length > 0 ? (
        <ol ref={list} tabIndex={0}>
          {rows}
        </ol>
      ) : (
        <Empty>No event yet.</Empty>
      )}
    </Panel>
  );
}
