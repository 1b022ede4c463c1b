import { messageOf } from '../../config/userError.js';
import type { CheckOf } from '../config/index.js';
import { certainError, error, HEALTHY, type Probe, type Reading } from '../engine/probe.js';
import { createPeriodicProbe } from './periodicProbe.js';
import type { HostFigures, Senses } from './senses.js';

const TIMING = { period: 1, timeout: 5 };

const FIGURES = [
  { name: 'disk', code: 'disk_full', unit: '%', what: 'the disk is full to' },
  { name: 'memory', code: 'memory_low', unit: '%', what: 'the memory is used to' },
  { name: 'temperature', code: 'too_hot', unit: ' °C', what: 'the hottest sensor reads' },
  { name: 'load', code: 'overloaded', unit: ' for each core', what: 'the load is' },
] as const;

const shown = (value: number, unit: string): string => `${Number(value.toFixed(1))}${unit}`;

/** The computer that the monitor runs on. */
export function createHostProbe(config: CheckOf<'host'>, senses: Senses): Probe {
  let figures: HostFigures | undefined;

  async function measure(): Promise<Reading> {
    try {
      figures = await senses.host(config.path);
    } catch (cause) {
      return error('cannot_judge', `the host cannot be measured: ${messageOf(cause)}`);
    }
    for (const { name, code, unit, what } of FIGURES) {
      const [value, limit] = [figures[name], config[`max_${name}`]];
      if (limit === undefined) continue;
      if (value === undefined) return error('cannot_judge', `this host does not tell its ${name}`);
      if (value <= limit) continue;
      const measured = shown(value, unit);
      const where = name === 'disk' ? ` at ${config.path}` : '';
      return certainError(code, `${what} ${measured}${where} (limit ${limit})`, measured);
    }
    return HEALTHY;
  }

  return {
    ...createPeriodicProbe('measuring the host', TIMING, measure),
    values() {
      const values: Record<string, string> = {};
      for (const { name, unit } of FIGURES) {
        const value = figures?.[name];
        if (value !== undefined) values[name] = shown(value, unit);
      }
      return values;
    },
  };
}
