import { layoutOf, type Layout } from './layout.js';
import { presetsFor, type Preset } from './presets.js';
import type { Robot } from './robot.js';
import { planWiring, type Wiring } from './wiring.js';

/** What the two files and the instructions are written from. */
export interface Plan {
  robot: Robot;
  presets: Preset[];
  wiring: Wiring;
  layout: Layout;
}

export function planFor(robot: Robot, known: readonly Preset[]): Plan {
  const presets = presetsFor(robot, known);
  return { robot, presets, wiring: planWiring(robot, presets), layout: layoutOf(robot) };
}
