import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// Fast DDS 3 renamed the variable.
const PROFILE_VARIABLE = ['humble', 'jazzy'].includes(process.env.ROS_DISTRO)
  ? 'FASTRTPS_DEFAULT_PROFILES_FILE'
  : 'FASTDDS_DEFAULT_PROFILES_FILE';

/**
 * Vitest takes a small file for a short one, and would leave the two longest to run alone at the end.
 * The live page comes last: beside those two, its browser took minutes for seconds of work.
 */
function rankOf({ moduleId }) {
  if (/(faultSchedules|nav2Faults)\.test/.test(moduleId)) return 0;
  return /watchingARobot\.test/.test(moduleId) ? 2 : 1;
}

class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

export default defineConfig({
  test: {
    // The fault schedules take one of these, at the lowest priority.
    maxWorkers: 3,
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/nav2/**'],
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.ts'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
          env: {
            [PROFILE_VARIABLE]: `${import.meta.dirname}/test/support/udp_ports.xml`,
            // Zenoh logs to stdout, which tests read.
            RUST_LOG: 'off',
          },
          // A test starts up to six processes. With more at once, they wait seconds for a core.
          maxConcurrency: 2,
        },
      },
    ],
  },
});
