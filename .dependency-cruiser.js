const PURE = '^(machines|src/(interlock|replicas|expression))/';

/** Imports point one way: cli -> features -> machines, pure parts, config, ros. */
export default {
  forbidden: [
    {
      name: 'no-cycles',
      from: {},
      to: { circular: true },
    },
    { name: 'libraries-are-declared', from: {}, to: { dependencyTypes: ['npm-no-pkg'] } },
    { name: 'nothing-imports-cli', from: { pathNot: '^src/cli/' }, to: { path: '^src/cli/' } },
    { name: 'machines-stand-alone', from: { path: '^machines/' }, to: { path: '^src/' } },
    { name: 'pure-parts-do-no-io', from: { path: PURE }, to: { dependencyTypes: ['core'] } },
    {
      name: 'pure-parts-import-pure-parts',
      from: { path: PURE },
      to: {
        path: '^src/',
        pathNot: [PURE, '^src/config/(controllerSchema|parameter|userError|didYouMean)'],
      },
    },
    {
      name: 'the-interlock-knows-of-no-replica',
      from: { path: '^src/(interlock|expression)/' },
      to: { path: '^src/replicas/' },
    },
    {
      name: 'nothing-that-decides-imports-reporting',
      from: { path: '^src/nav2/' },
      to: { path: '^src/(reporting|controller)/' },
    },
    {
      name: 'only-the-interlock-builds-what-decides',
      from: { path: '^src/(controller|nav2|reporting)/' },
      to: {
        path: '^src/interlock/(checks/|(gate|holdLimits|input|latches|sources|speedLimiter|table|verdict)\\.ts)',
        dependencyTypesNot: ['type-only'],
      },
    },
    {
      name: 'config-imports-no-feature',
      from: { path: '^src/config/' },
      to: { path: '^src/', pathNot: '^src/config/' },
    },
    {
      name: 'ros-imports-no-feature',
      from: { path: '^src/ros/' },
      to: { path: '^src/', pathNot: '^src/(ros/|config/|interlock/velocity)' },
    },
    {
      name: 'only-ros-touches-rclnodejs',
      from: { pathNot: '^src/ros/' },
      to: { path: 'rclnodejs', pathNot: '^src/(?!ros/)' },
    },
    {
      name: 'the-product-needs-no-simulator',
      from: { pathNot: '^src/(sim|cli)/' },
      to: { path: '^src/sim/' },
    },
  ].map((rule) => ({ severity: 'error', ...rule })),
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
