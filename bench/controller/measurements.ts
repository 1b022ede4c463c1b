import { bulk, failover, flood } from './adversity.js';
import { defaultLaunch } from './defaultLaunch.js';
import { manyRules } from './manyRules.js';
import { burst, relay, tenTimes } from './relaying.js';
import { startUp } from './startUp.js';
import { age, firstStop, guard, realTime, stop } from './stopping.js';
import { tricks } from './tricks.js';

export const MEASUREMENTS = new Map(
  Object.entries({
    relay: relay(false),
    stop: stop(false),
    'first-stop': firstStop,
    'relay-loaded': relay(true),
    'stop-loaded': stop(true),
    'real-time': realTime,
    rules: manyRules,
    age,
    burst,
    start: startUp,
    launch: defaultLaunch,
    'ten-times': tenTimes,
    flood,
    bulk,
    failover,
    guard,
    tricks,
  }),
);
