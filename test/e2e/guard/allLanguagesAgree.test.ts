import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { RELIABLE } from '../../../src/ros/rosNode.js';
import { createSandbox } from '../../support/index.js';
import { BAD_OPTIONS, CASES } from './cases.js';
import { createSpeaker } from './speaker.js';
import { LANGUAGES, PYTHON_PATH, startProbe } from './startProbe.js';

const PATIENTLY = { timeout: 30_000, interval: 20 };
// The default limits would turn a busy machine's hiccup into a lost permit.
const ROOMY = { update_timeout: 30 };

let sandbox, node, probes;
let namespaces = 0;

beforeAll(async () => {
  sandbox = await createSandbox();
  node = await sandbox.node('test');
  probes = await Promise.all(LANGUAGES.map((language) => startProbe(language, sandbox.env)));
}, 300_000);

afterAll(async () => {
  const codes = await Promise.all(probes.map((probe) => probe.end()));
  await sandbox.close();
  expect(codes).toEqual([0, 0, 0]);
});

const forAll = (answer) => Object.fromEntries(LANGUAGES.map((language) => [language, answer]));
const askAll = async (command) =>
  Object.fromEntries(
    await Promise.all(probes.map(async (it) => [it.language, await it.ask(command)])),
  );
const openCommand = (namespace, options) =>
  ['open', namespace, ...Object.entries(options).map((entry) => entry.join('='))].join(' ');

async function openGuards({ options, bestEffort }) {
  const namespace = `/case${++namespaces}`;
  // First, so that in each round the other has the last word.
  const dissenter = createSpeaker(node, namespace);
  const speaker = createSpeaker(node, namespace, { bestEffort });
  expect(await askAll(openCommand(namespace, { ...ROOMY, ...options }))).toEqual(forAll('ok'));
  onTestFinished(async () => {
    speaker.close();
    dissenter.close();
    await askAll('close');
  });
  return { namespace, speaker, dissenter };
}

describe('in TypeScript, Python and C++ alike, a guard', () => {
  test.each(CASES.map((it) => [it.title, it]))('%s', async (_, { steps, ...setting }) => {
    const { namespace, speaker, dissenter } = await openGuards(setting);
    const answer = (text) => forAll(text.replaceAll('~', namespace));
    let started;
    for (const step of steps) {
      if (step.say) speaker.say(step.say);
      if (step.dissent) dissenter.say(step.dissent);
      if (step.pause) await sleep(step.pause);
      if ('freeze' in step) probes.forEach((it) => it.signal(step.freeze ? 'SIGSTOP' : 'SIGCONT'));
      if (step.start) started = askAll(step.start);
      if (step.ends) expect(await started).toEqual(answer(step.ends));
      if (step.is) expect(await askAll(step.ask)).toEqual(answer(step.is));
      if (step.becomes) {
        await expect.poll(() => askAll(step.ask), PATIENTLY).toEqual(answer(step.becomes));
      }
    }
  });

  test.each(BAD_OPTIONS)('refuses %o', async (options, message) => {
    expect(await askAll(openCommand('/bad', options))).toEqual(
      forAll(expect.stringMatching(message)),
    );
  });

  test('reports its node, reason, call site and duration while it blocks, and then that it does not', async () => {
    const { namespace, speaker } = await openGuards({
      options: { require_autonomous_mode: false },
    });
    const latest = {};
    const type = 'diagnostic_msgs/msg/DiagnosticArray';
    const subscription = node.subscribe(type, '/diagnostics', RELIABLE, ({ status: [it] }) => {
      const values = Object.fromEntries(it.values.map(({ key, value }) => [key, value]));
      const isLong = Number(values.blocked_duration) > 0.5;
      latest[it.name] = { level: it.level, message: it.message, ...values, isLong };
    });
    onTestFinished(() => subscription.close());
    const reports = (fields) =>
      Object.fromEntries(
        LANGUAGES.map((name) => [
          `${namespace}/${name}: autonomy guard`,
          { node: `${namespace}/${name}`, ...fields },
        ]),
      );

    await askAll('allowed');
    const reason = `${namespace}/robot_state has not been heard`;
    const call_site = expect.stringMatching(/probes\/probe\.(js|py|cpp):\d+/);
    await expect
      .poll(() => latest, PATIENTLY)
      .toMatchObject(reports({ level: 1, message: reason, reason, call_site, isLong: true }));
    speaker.say({ robot_state: 'active' });
    await expect
      .poll(() => latest, PATIENTLY)
      .toMatchObject(reports({ level: 0, message: 'not blocking' }));
  });
});

test("Python's decorator and `with guard` work inside the callbacks of a single-threaded executor", async () => {
  const { stdout, stderr } = await promisify(execFile)(
    'python3',
    [`${import.meta.dirname}/probes/scoped_forms.py`],
    { env: { ...sandbox.env, PYTHONPATH: PYTHON_PATH } },
  );
  expect(stderr).toBe('');
  expect(stdout.trim().split('\n')).toEqual([
    'refused: /forms/remapped has not been heard',
    'with: True',
    'decorated: 3',
    'coroutine: 4',
    'lost: /forms/remapped is "disabled", not "active"',
    'after shutdown: False',
  ]);
});
