import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { basename } from 'node:path';

const SHARED_MEMORY = '/dev/shm';
const LOOK_PERIOD_MS = 500;
/** A process maps its peers' segments too, but holds this lock file open only for its own. */
const OWNER_LOCK = /^\/dev\/shm\/fast(?:rtps|dds)_\w+(?=_el$)/;
const PORT_FILE = /^(?:sem\.)?fast(?:rtps|dds)_port(\d+)/;
/** How DDS numbers its ports. */
const FIRST_PORT = 7400;
const PORTS_PER_DOMAIN = 250;

export interface SegmentTracker {
  look(): void;
  stop(): void;
  remove(): void;
}

/** Notes which Fast DDS segments a process owns: their names are random, and outlive a killed owner. */
export function createSegmentTracker(pid: number): SegmentTracker {
  const owned = new Set<string>();

  function look(): void {
    for (const descriptor of unlessGone(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
      const segment = unlessGone(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`))?.match(
        OWNER_LOCK,
      );
      if (segment) owned.add(segment[0]);
    }
  }

  const timer = setInterval(look, LOOK_PERIOD_MS).unref();
  return {
    look,
    stop: () => clearInterval(timer),
    remove() {
      for (const segment of owned) {
        const lock = `${segment}_el`;
        const files = [segment, `${SHARED_MEMORY}/sem.${basename(segment)}_mutex`, lock];
        // Some ports are shared by all domains. If another process has taken one over, it holds the lock.
        if (existsSync(lock)) spawnSync('flock', ['--nonblock', lock, 'rm', '-f', ...files]);
      }
    },
  };
}

/** Removes the port files of a domain that is ours and has nobody left on it. */
export function removePortFiles(domainId: number): void {
  for (const name of unlessGone(() => readdirSync(SHARED_MEMORY)) ?? []) {
    const port = Number(PORT_FILE.exec(name)?.[1]);
    if (Math.floor((port - FIRST_PORT) / PORTS_PER_DOMAIN) !== domainId) continue;
    unlessGone(() => rmSync(`${SHARED_MEMORY}/${name}`));
  }
}

function unlessGone<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
