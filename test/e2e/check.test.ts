import { spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { write } from '../importers/files.js';

const INVERTED = `
monitors:
- name: /estop
  signal_lambdas: [{expression: "lambda x: x.data == True", safety_critical: true}]`;

/** With no ROS in its environment, and no runtime to be found. */
function check(...args: string[]) {
  const env = { PATH: `${dirname(process.execPath)}:/usr/bin:/bin`, HOME: dirname(write('')) };
  const launcher = resolve(import.meta.dirname, '../../bin/safety-controller');
  return spawnSync(launcher, ['check', ...args], { env, encoding: 'utf8' });
}

test('check warns of an inverted rule, and converts it the right way round', () => {
  const path = write(INVERTED);
  const warned = check(path);
  expect(warned.stdout).toContain('healthy while data is true on /estop');
  expect(warned.stderr).toContain(`warning: ${path}:3: this rule looks inverted`);
  expect([warned.status, check('--strict', path).status]).toEqual([0, 1]);

  const converted = check(
    '--strict',
    write(check('--polarity', 'fault', '--convert', path).stdout),
  );
  expect(converted.stdout).toContain('healthy while data is not true on /estop');
  expect(converted.status).toBe(0);
});

test('a refused file gives exit code 1, its line, and no conversion', () => {
  const path = write(INVERTED.replace('x.data == True', 'open(x)'));
  const { status, stdout, stderr } = check('--convert', path);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain(`error: ${path}:3: open() is not supported`);
});
