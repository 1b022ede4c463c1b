import type { CheckConfig } from '../config/index.js';
import type { Probe } from '../engine/probe.js';
import { createActionProbe } from './actionProbe.js';
import { createDiagnosticsProbe } from './diagnosticsProbe.js';
import { createExpressionProbe } from './expressionProbe.js';
import { createHeartbeatProbe } from './heartbeatProbe.js';
import { createJobProbe } from './jobProbe.js';
import { createLinkProbe } from './linkProbe.js';
import { createNodeProbe } from './nodeProbe.js';
import { createQuietProbe } from './quietProbe.js';
import { createStatisticProbe } from './statisticProbe.js';
import { createTopicProbe } from './topicProbe.js';
import type { Senses } from './senses.js';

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
