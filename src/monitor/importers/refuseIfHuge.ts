import type { YamlFile, YamlPath } from '../../config/readYamlFile.js';
import { UserError } from '../../config/userError.js';

const MOST_VALUES = 50_000;
const MOST_CHARACTERS = 1024 * 1024;

/** Aliases let a small file repeat a long expression thousands of times, and each is compiled. */
export function refuseIfHuge(source: YamlFile): void {
  let values = 0;
  let characters = 0;
  function visit(value: unknown, path: YamlPath): void {
    characters += String(path.at(-1)).length + (typeof value === 'string' ? value.length : 0);
    if (++values > MOST_VALUES || characters > MOST_CHARACTERS) {
      const limit = values > MOST_VALUES ? `${MOST_VALUES} values` : '1 MiB of text';
      const place = `${source.file}:${source.lineOf(path)}`;
      throw new UserError(`${place}: with aliases expanded, this is past the limit of ${limit}`);
    }
    if (typeof value !== 'object' || value === null) return;
    for (const [key, inner] of Object.entries(value)) visit(inner, [...path, key]);
  }
  visit(source.value, []);
}
