import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { controllerSchema, type ControllerParameters } from '../../config/controllerSchema.js';
import { loadParameters } from '../../config/loadParameters.js';
import { readTextFile } from '../../config/readTextFile.js';
import { inputRules, type InputRule } from '../../interlock/rows.js';
import { findTopic, type Robot } from './robot.js';

/** A file of config/robots. */
export interface Preset {
  name: string;
  parameters: ControllerParameters;
  rules: InputRule[];
  /** It wires a base. The others add to any base. */
  isBase: boolean;
  /** Its text, comments included: what stands above the section, under `rules`, and beside that. */
  lines: { heading: string[]; rules: string[]; settings: string[] };
}

/** Nearly every robot has a joystick, which is no sign that it wants a deadman. */
const ONLY_ON_REQUEST = ['deadman'];

function splitText(text: string): Preset['lines'] {
  const lines = text.trimEnd().split('\n');
  const parts: Preset['lines'] = {
    heading: lines.filter((line) => line.startsWith('#')),
    rules: lines.filter((line) => line.startsWith(' '.repeat(6))),
    settings: [],
  };
  let comments: string[] = [];
  for (const line of lines.filter((each) => /^ {4}\S/.test(each))) {
    if (line.trimStart().startsWith('#')) {
      comments.push(line);
      continue;
    }
    // `init` decides these for itself.
    if (!/^ *(rules|require_\w+|cmd_vel_(in|out)_topic):/.test(line))
      parts.settings.push(...comments, line);
    comments = [];
  }
  return parts;
}

export function readPresets(folder: string): Preset[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.yaml'))
    .sort()
    .map((file) => {
      const path = join(folder, file);
      const { values, origins } = loadParameters(controllerSchema, [{ type: 'file', path }], {
        fullName: '/safety_controller',
      });
      return {
        name: basename(file, '.yaml'),
        parameters: values,
        rules: inputRules(values).filter(({ name }) => origins.has(`rules.${name}.topic`)),
        isBase: origins.has('cmd_vel_out_topic'),
        lines: splitText(readTextFile(path)),
      };
    });
}

/** Every topic that must be heard has a publisher. A preset with none such needs all of its topics in use. */
function fits({ name, rules }: Preset, robot: Robot): boolean {
  const needed = rules.filter(({ ifSilent }) => ifSilent === 'stale');
  const hasFit = (needed.length > 0 ? needed : rules).every(({ topic, messageType }) => {
    const found = findTopic(robot, topic);
    return found?.type === messageType && (needed.length === 0 || found.publishers.length > 0);
  });
  return hasFit && !ONLY_ON_REQUEST.includes(name);
}

/** At most one base, and then whatever adds to it. */
export function presetsFor(robot: Robot, presets: readonly Preset[]): Preset[] {
  const fitting = presets.filter((preset) => fits(preset, robot));
  return [
    ...fitting.filter(({ isBase }) => isBase).slice(0, 1),
    ...fitting.filter(({ isBase }) => !isBase),
  ];
}
