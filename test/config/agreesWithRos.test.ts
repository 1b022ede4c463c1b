import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { parseParameterFile } from '../../src/config/parameterSections.js';
import { parseYaml } from '../../src/config/parseYaml.js';
import { UserError } from '../../src/config/userError.js';
import { plainValue } from '../../src/config/yaml/yamlNode.js';
import { createWriter } from './layouts.js';

const writer = createWriter(Number(process.env.FUZZ_SEED ?? 1));
const FILES = Number(process.env.FUZZ_FILES ?? 1000);

/** The texts that the real reader takes, each with its answer. The others must not crash ours. */
function takenBy(reader: 'rcl' | 'PyYAML', write: () => string, ours: (text: string) => unknown) {
  const texts = Array.from({ length: FILES }, write);
  const output = execFileSync('python3', [`${import.meta.dirname}/oracle.py`, reader], {
    input: JSON.stringify(texts),
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
  });
  const answers = JSON.parse(output.toString(), (_key, value) =>
    value?.['not finite'] ? Number(value['not finite']) : value,
  );
  const results = texts.map((text, index) => {
    try {
      return { text, theirs: answers[index], ours: ours(text) };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { text, theirs: answers[index], ours: error.message };
    }
  });
  const taken = results.filter(({ theirs }) => theirs !== null);
  expect(taken.length).toBeGreaterThan(FILES / 4);
  return taken;
}

test('whatever rcl reads as a parameter file has the same values here', () => {
  const read = (text) =>
    parseParameterFile(text, 'file').flatMap(({ pattern, entries }) =>
      entries.map(({ key, node }) => [`${pattern} ${key}`, plainValue(node)]),
    );
  for (const { text, theirs, ours } of takenBy('rcl', writer.parameterFile, read)) {
    expect(ours, text).toBeInstanceOf(Array);
    const last = new Map<string, unknown>(ours);
    const expected = new Map<string, unknown[]>(
      theirs.map(([node, key, values]) => [`/${node.replace(/^\//, '')} ${key}`, values]),
    );
    // A key that is a value and then a map as well loses its value in rcl.
    if ([...last.keys()].some((name) => ours.some(([it]) => it.startsWith(`${name}.`)))) continue;
    expect(new Set(last.keys()), text).toEqual(new Set(expected.keys()));
    // Of a repeated key, rcl keeps the last value of each type.
    for (const [name, values] of expected) expect(values, text).toContainEqual(last.get(name));
  }
});

test('whatever PyYAML reads has the same values here', () => {
  const read = (text) => [plainValue(parseYaml(text, 'file', 'PyYAML'))];
  for (const { text, theirs, ours } of takenBy('PyYAML', writer.anyFile, read)) {
    expect(ours, text).toEqual(theirs);
  }
});
