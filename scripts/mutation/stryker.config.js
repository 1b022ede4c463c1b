const HERE = 'scripts/mutation';
const OUTPUT = 'node_modules/.cache/mutation';

// Vitest would start a worker and load every module again for each mutant. Bundled
// once and run by Mocha in one process, the same tests take milliseconds for each.
export default {
  mutate: ['src/interlock/**/*.ts'],
  ignorePatterns: ['/*', '!/src', '!/machines', '!/test', '!/scripts', '!/package.json'],
  buildCommand: `node ${HERE}/bundleTests.js`,
  testRunner: 'mocha',
  mochaOptions: { spec: ['tests.mjs'], 'no-config': true, 'no-package': true },
  coverageAnalysis: 'perTest',
  disableTypeChecks: false,
  concurrency: 1,
  thresholds: { high: 95, low: 90, break: 90 },
  reporters: ['progress', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  htmlReporter: { fileName: `${OUTPUT}/report.html` },
  jsonReporter: { fileName: `${OUTPUT}/report.json` },
  tempDirName: `${OUTPUT}/sandboxes`,
};
