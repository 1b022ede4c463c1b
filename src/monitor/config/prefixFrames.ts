import type { MonitorConfig } from './monitorSchema.js';

/** Robots on one /tf have these in common. */
const SHARED_FRAMES = ['map', 'world', 'earth', 'utm'];

/** Gives the transform checks this robot's frames. One that has a prefix already keeps it. */
export function prefixFrames(config: MonitorConfig, prefix: string): MonitorConfig {
  const own = (frame: string): string =>
    SHARED_FRAMES.includes(frame) || frame.includes('/') || frame.startsWith(prefix)
      ? frame
      : prefix + frame;
  const checks = config.checks.map((check) =>
    check.type === 'transform' ? { ...check, from: own(check.from), to: own(check.to) } : check,
  );
  return { ...config, checks };
}
