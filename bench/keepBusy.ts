import type { Sandbox } from '../src/sim/sandbox/sandbox.js';

/** Spins this many cores until the sandbox closes, or the time is up. */
export function keepBusy(sandbox: Sandbox, cores: number, seconds: number): void {
  for (let core = 0; core < cores; core++) {
    sandbox.spawn(['timeout', String(seconds), 'sh', '-c', 'while :; do :; done']);
  }
}
