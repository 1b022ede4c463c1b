import type { Observable } from 'rxjs';
import type { Interlock } from '../interlock/interlock.js';
import {
  LATCH_OF,
  refusal,
  type Release,
  type Reply,
  type Restriction,
} from '../interlock/requests.js';
import { waitFor, within } from '../nav2/waitFor.js';
import type { Replica } from '../replicas/replica.js';
import { PREFIX } from '../reporting/statusTopics.js';
import type { Closable, RosNode } from '../ros/rosNode.js';
import type { LatchStore } from './latchFile.js';

const DISK_WAIT_MS = 1000;
const OUTCOME_WAIT_MS = 1000;
/** A replaced leader takes `stop` and `hold` for this long, since a client may not have found the next one yet. */
const LINGER_MS = 1000;

export interface RequestServices {
  /** Only the leader has the services, so that a call cannot reach a standby alone. */
  setServing(isServing: boolean, now: number): void;
  close(): void;
}

export interface RequestParts {
  interlock: Interlock;
  replica: Replica;
  store: LatchStore;
  situations$: Observable<unknown>;
  assess: () => void;
  /** Whether a reset has something to take back from Nav2's side, and the way to do so. */
  nav2: { awaitsReset: () => boolean; reset: () => void };
}

/** Serves `stop`, `reset`, `hold` and `resume`. */
export function serveRequests(node: RosNode, parts: RequestParts): RequestServices {
  const { interlock, replica, store, assess, nav2 } = parts;
  const { requests } = interlock;
  const services = new Map<Release | Restriction, Closable>();
  let servedAt = -Infinity;

  /** The change has acted by now; the reply waits for the disk, so that it can tell the truth about it. */
  async function onceStored({ success, message }: Reply): Promise<Reply> {
    node.log.info(message);
    const isWritten = await within(
      DISK_WAIT_MS,
      store.flush().then(() => true),
    );
    const problem = isWritten ? store.problem() : 'the disk is slow';
    return {
      success,
      message: problem ? `${message}. It may not outlive a restart: ${problem}` : message,
    };
  }

  async function restrict(request: Restriction): Promise<Reply> {
    replica.wake(performance.now());
    const reply = requests.restrict(request);
    assess();
    const isInForce = (): boolean | undefined => replica.isInForce(LATCH_OF[request]);
    const isSettled = (): boolean =>
      isInForce() !== undefined && interlock.backlogSince(performance.now()) === undefined;
    await waitFor(parts.situations$, isSettled, OUTCOME_WAIT_MS);
    const answer = isInForce()
      ? await onceStored(reply)
      : {
          success: false,
          message: `${node.fullName} no longer leads, and the leader has not confirmed the ${request}; call again`,
        };
    requests.noteAnswered(request);
    return answer;
  }

  function release(request: Release): Reply | Promise<Reply> {
    replica.wake(performance.now());
    const why = replica.whyNoRelease();
    const reply = why
      ? refusal(why)
      : requests.release(request, nav2.awaitsReset(), performance.now());
    if (reply.success) replica.noteReleased(request);
    if (reply.success && request === 'reset') nav2.reset();
    assess();
    return reply.success ? onceStored(reply) : reply;
  }

  function offer<Request extends Release | Restriction>(
    requestNames: Request[],
    isOffered: boolean,
    handle: (request: Request) => Reply | Promise<Reply>,
  ): void {
    for (const name of requestNames) {
      if (isOffered === services.has(name)) continue;
      services.get(name)?.close();
      if (isOffered)
        services.set(
          name,
          node.serve('std_srvs/srv/Trigger', `${PREFIX}/${name}`, () => handle(name)),
        );
      else services.delete(name);
    }
  }

  return {
    setServing(isServing, now) {
      if (isServing || services.has('reset')) servedAt = now;
      offer(['stop', 'hold'], now - servedAt < LINGER_MS, restrict);
      offer(['reset', 'resume'], isServing, release);
    },

    close() {
      for (const service of services.values()) service.close();
    },
  };
}
