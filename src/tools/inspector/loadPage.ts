import { readdirSync, readFileSync } from 'node:fs';
import { safetyMachine } from '../../../machines/safetyMachine.js';
import type { Site } from './inspectorServer.js';
import { drawStatechart } from './drawStatechart.js';
import type { Replay, Session } from './view.js';

/** The built page, which stands beside the bundle, with what it fetches at start. */
export async function loadPage(
  replay: Replay | null,
  statelyUrl: string | undefined,
  result: Session['result'] = null,
): Promise<Site['files']> {
  const folder = new URL('page/', import.meta.url);
  const session: Session = {
    replay,
    result,
    stately: statelyUrl ? { url: statelyUrl, definition: safetyMachine.config } : null,
  };
  const nameFunctions = (_key: string, value: unknown): unknown =>
    typeof value === 'function' ? { type: value.name } : value;
  return new Map<string, string | Buffer>([
    ...readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder))] as const),
    ['statechart.svg', await drawStatechart(safetyMachine)],
    ['session.json', JSON.stringify(session, nameFunctions)],
  ]);
}
