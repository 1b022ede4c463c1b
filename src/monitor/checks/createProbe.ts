import type { CheckConfig } from '../config/index.js';
import type { Probe } from '../engine/Probe.js';
import { createActionProbe } from './createActionProbe.js';
import { createDiagnosticsProbe } from './createDiagnosticsProbe.js';
import { createExpressionProbe } from './createExpressionProbe.js';
import { createHeartbeatProbe } from './createHeartbeatProbe.js';
import { createJobProbe } from './createJobProbe.js';
import { createLinkProbe } from './createLinkProbe.js';
import { createNodeProbe } from './createNodeProbe.js';
import { createQuietProbe } from './createQuietProbe.js';
import { createStatisticProbe } from './createStatisticProbe.js';
import { createTopicProbe } from './createTopicProbe.js';
import type { Senses } from './Senses.js';

/** The probe for a check. Watchdogs are told of their state, and so come from `serveWatchdogs`. */
export function createProbe(
  config: Exclude<CheckConfig, { type: 'watchdog' }>,
  senses: Senses,
): Probe {
  switch (config.type) {
    case 'topic':
      return createTopicProbe(config, senses);
    case 'quiet':
      return createQuietProbe(config, senses);
    case 'expression':
      return createExpressionProbe(config, senses);
    case 'statistic':
      return createStatisticProbe(config, senses);
    case 'node':
      return createNodeProbe(config, senses);
    case 'heartbeat':
      return createHeartbeatProbe(config, senses);
    case 'link':
      return createLinkProbe(config, senses);
    case 'action':
      return createActionProbe(config, senses);
    case 'diagnostics':
      return createDiagnosticsProbe(config, senses);
    case 'script':
    case 'module':
      return createJobProbe(config, senses);
  }
}
