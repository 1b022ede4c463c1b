import { warningLevelOf, type CheckConfig } from '../config/index.js';
import type { Probe } from '../engine/probe.js';
import { createActionProbe } from './actionProbe.js';
import { createBlindProbe } from './blindProbe.js';
import { createDiagnosticsProbe } from './diagnosticsProbe.js';
import { createExpressionProbe } from './expressionProbe.js';
import { createFrozenProbe } from './frozenProbe.js';
import { createHeartbeatProbe } from './heartbeatProbe.js';
import { createHostProbe } from './hostProbe.js';
import { createJobProbe } from './jobProbe.js';
import { createLinkProbe } from './linkProbe.js';
import { createNodeProbe } from './nodeProbe.js';
import { createQuietProbe } from './quietProbe.js';
import { createStatisticProbe } from './statisticProbe.js';
import { createTopicProbe } from './topicProbe.js';
import { createTransformProbe } from './transformProbe.js';
import type { Senses } from './senses.js';
import { whileCommanded } from './whileCommanded.js';
import { withWarning } from './withWarning.js';

/** Watchdogs are told of their state, and so come from `serveWatchdogs`. */
type ProbeConfig = Exclude<CheckConfig, { type: 'watchdog' }>;

/** The probe for a check. */
export function createProbe(config: ProbeConfig, senses: Senses): Probe {
  const probe = createPlainProbe(config, senses);
  const stricter = warningLevelOf(config);
  return stricter ? withWarning(probe, createPlainProbe(stricter, senses)) : probe;
}

function createPlainProbe(config: ProbeConfig, senses: Senses): Probe {
  switch (config.type) {
    case 'topic': {
      const probe = createTopicProbe(config, senses);
      const commands = config.while_commanded;
      return commands ? whileCommanded(probe, config, commands, senses) : probe;
    }
    case 'quiet':
      return createQuietProbe(config, senses);
    case 'expression':
      return createExpressionProbe(config, senses);
    case 'statistic':
      return createStatisticProbe(config, senses);
    case 'blind':
      return createBlindProbe(config, senses);
    case 'frozen':
      return createFrozenProbe(config, senses);
    case 'transform':
      return createTransformProbe(config, senses);
    case 'host':
      return createHostProbe(config, senses);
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
