import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { AnyActorRef } from 'xstate';
import type { Snapshot } from '../../../formats/telemetry.js';
import type { Session } from '../view.js';

const SESSION_ID = 'safety';

type Send = (path: string | undefined) => void;
type Props = NonNullable<Session['stately']> & { snapshot: Snapshot | undefined };

async function openStately(url: string, definition: object): Promise<Send> {
  const { createBrowserInspector } = await import('@statelyai/inspect');
  const inspector = createBrowserInspector({ url });
  // The actor runs in another process. These are the parts of it that the library reads.
  inspector.actor({
    sessionId: SESSION_ID,
    logic: { config: definition },
  } as unknown as AnyActorRef);
  return (path) => {
    const [state, child] = path?.split('.') ?? [];
    const snapshot = state
      ? { value: child ? { [state]: child } : state }
      : { status: 'stopped' as const, value: {} };
    inspector.snapshot(
      SESSION_ID,
      { ...snapshot, context: {} },
      { event: { type: path ?? 'lost' } },
    );
  };
}

/** Nothing is loaded or contacted before the click, and only the chart and its state are sent. */
export function StatelyButton({ url, definition, snapshot }: Props): JSX.Element {
  const [send, setSend] = useState<Send>();
  useEffect(() => send?.(snapshot?.path), [send, snapshot?.path]);
  return (
    <button
      title={`Opens ${url}`}
      onClick={() => void openStately(url, definition).then((opened) => setSend(() => opened))}
    >
      Open in Stately
    </button>
  );
}
