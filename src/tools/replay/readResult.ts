import { readFile } from 'node:fs/promises';
import { messageOf, UserError } from '../../config/userError.js';
import { resultSchema, type ReplayResult } from './result.js';

/** Reads what `replay --json` printed. */
export async function readResult(path: string): Promise<ReplayResult> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    throw new UserError(`cannot read ${path}: ${messageOf(error)}`);
  });
  try {
    return resultSchema.parse(JSON.parse(text));
  } catch {
    throw new UserError(`${path} is not what "safety-controller replay --json" prints`);
  }
}
