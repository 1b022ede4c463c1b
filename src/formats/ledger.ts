import { createReadStream } from 'node:fs';
import { COUNTED, type Tally } from './tally.js';

/**
 * The counts behind `history`. Each controller has one ledger in the incident folder, and nobody else
 * writes to it. It has one `Tally` a line, as JSON with a `version`, and the lines simply add up.
 */
const VERSION = 1;
const LEDGER_NAME = /^history\..+\.jsonl$/;
/** Small pieces, so that the controller's event loop gets a turn after each. */
const PIECE_BYTES = 4096;
const MAX_LINE = 4096;
const LAST_TIME = 8e15;

export const ledgerName = (node: string): string =>
  `history.domain${Number(process.env.ROS_DOMAIN_ID ?? 0)}${node.replace(/\W/g, '.')}.jsonl`;

export const isLedgerName = (name: string): boolean => LEDGER_NAME.test(name);

export const toLine = (tally: Tally): string =>
  `${JSON.stringify({ version: VERSION, ...tally })}\n`;

const isAmount = (value: unknown): boolean =>
  typeof value === 'number' && value >= 0 && value <= LAST_TIME;

function parseLine(line: string): Tally | undefined {
  try {
    const { version, ...tally } = JSON.parse(line) as Tally & { version: unknown };
    const { robot, enforce, reaction, code, text, count, first, last, lost, worst } = tally;
    const isSound =
      version === VERSION &&
      typeof enforce === 'boolean' &&
      COUNTED.includes(reaction) &&
      [robot, code, text, worst ? worst.name : ''].every((each) => typeof each === 'string') &&
      [count, first, last, lost, ...(worst ? [worst.took, worst.limit] : [])].every(isAmount);
    return isSound ? { ...tally, worst: worst || null } : undefined;
  } catch {
    return undefined;
  }
}

/** A line that is damaged costs only itself. Rejects if the file cannot be read at all. */
export async function readLedger(path: string): Promise<{ tallies: Tally[]; damaged: number }> {
  const ledger = { tallies: [] as Tally[], damaged: 0 };
  function take(line: string): void {
    if (line === '') return;
    const tally = parseLine(line);
    if (tally) ledger.tallies.push(tally);
    else ledger.damaged++;
  }

  let rest = '';
  const pieces = createReadStream(path, { encoding: 'utf8', highWaterMark: PIECE_BYTES });
  for await (const piece of pieces as AsyncIterable<string>) {
    const lines = (rest + piece).split('\n');
    rest = (lines.pop() ?? '').slice(0, MAX_LINE);
    lines.forEach(take);
  }
  take(rest);
  return ledger;
}
