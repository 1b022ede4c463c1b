import { expect, test } from 'vitest';
import { controllerParameterGroups, controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { toParameterFile, toParameterTables } from './describeSchema.js';

// After changing the schema, write both files anew: npm test -- generatedFiles --update

const INTRODUCTION = `# Parameters

These are the controller's parameters; the keys under \`rules\` have [their own page](rules.md#keys). To start a file, copy
[config/safety_controller.yaml](../config/safety_controller.yaml), which is generated from the same schema as this page.
\`safety-controller check FILE\` tests it without ROS.

- Files and \`-p\` are read in the order given, and the last value wins. Sections match by ROS's rules: \`safety_controller:\` is
  the node in the root namespace only, and \`/**/safety_controller:\` is the node in any. A renamed replica reads the
  \`safety_controller\` section of a file, then its own.
- An unknown key, a wrong type or range, or a file with no section for the node stops the start. So does a section that holds
  our keys and misses the node, unless it is plainly another robot's or replica's. Under \`/**\`, a near miss is a warning.
- Only those marked *live* can be set while running, and none of those can open the gate.
`;

test('the example parameter file is what the schema gives', async () => {
  await expect(toParameterFile('safety_controller', controllerParameterGroups)).toMatchFileSnapshot(
    '../../config/safety_controller.yaml',
  );
});

test('the parameter page is what the schema gives', async () => {
  await expect(
    `${INTRODUCTION}\n${toParameterTables(controllerParameterGroups)}\n`,
  ).toMatchFileSnapshot('../../docs/parameters.md');
});

test('the example file reads as the defaults, in any namespace', () => {
  const reader = { fullName: '/robot1/safety_controller' };
  const example = loadParameters(
    controllerSchema,
    [{ type: 'file', path: 'config/safety_controller.yaml' }],
    reader,
  );
  expect(example.values).toEqual(loadParameters(controllerSchema, [], reader).values);
  expect(example.origins.size).toBeGreaterThan(40);
});
