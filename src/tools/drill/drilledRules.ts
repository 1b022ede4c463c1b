import { readFileSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeFolder } from '../../config/makeFolder.js';
import { productHome } from '../../controller/latchFile.js';

interface Named {
  name: string;
  topic: string;
}

/** A line for each rule that a drill on this computer has seen trip. `doctor` reads it. */
const path = (): string =>
  join(productHome(), `drilled.domain${Number(process.env.ROS_DOMAIN_ID ?? 0)}.txt`);

/** With its topic, so that it stands for neither another robot's rule nor a mistyped one. */
const lineOf = ({ name, topic }: Named): string => `${JSON.stringify([name, topic])}\n`;

export function wasDrilled(rule: Named): boolean {
  try {
    return readFileSync(path(), 'utf8').includes(lineOf(rule));
  } catch {
    return false;
  }
}

export async function noteDrilled(rules: readonly Named[]): Promise<void> {
  await makeFolder(productHome());
  await appendFile(
    path(),
    rules
      .filter((rule) => !wasDrilled(rule))
      .map(lineOf)
      .join(''),
  );
}
