import { existsSync, readdirSync } from 'node:fs';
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

/** `init` decides these for itself. */
const NOT_COPIED = /^(rules|cmd_vel_(in|out)_topic|robot_state|autonomous_mode|\w+_heartbeat)$/;

/** Each key at this indentation, with the comments above it and the lines under it. */
function blocksAt(indentation: number, lines: string[]): [string, string[]][] {
  const blocks: [string, string[]][] = [];
  let comments: string[] = [];
  for (const line of lines) {
    const depth = line.search(/\S/);
    if (depth > indentation) blocks.at(-1)?.[1].push(line);
    if (depth !== indentation) continue;
    const key = /^ *([^ #]+):/.exec(line)?.[1];
    if (key) blocks.push([key, [...comments, line]]);
    comments = key ? [] : [...comments, line];
  }
  return blocks;
}

/** A key in a later text replaces that of an earlier one. */
function splitTexts(texts: string[]): Preset['lines'] {
  const files = texts.map((text) => text.trimEnd().split('\n'));
  const settings = files.flatMap((lines) => blocksAt(4, blocksAt(0, lines)[0]?.[1] ?? []));
  const rules = settings.flatMap(([key, lines]) => (key === 'rules' ? blocksAt(6, lines) : []));
  const copied = (blocks: [string, string[]][]): string[] =>
    [...new Map(blocks)].flatMap(([key, lines]) => (NOT_COPIED.test(key) ? [] : lines));
  return {
    heading: files.flat().filter((line) => line.startsWith('#')),
    rules: copied(rules),
    settings: copied(settings),
  };
}

/** Each with its variant for this ROS distro, if it has one. */
export function readPresets(folder: string, distro = process.env.ROS_DISTRO): Preset[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.yaml'))
    .sort()
    .map((file) => {
      const name = basename(file, '.yaml');
      const paths = [file, `variants/${name}+${distro}.yaml`]
        .map((each) => join(folder, each))
        .filter((path) => existsSync(path));
      const { values, origins } = loadParameters(
        controllerSchema,
        paths.map((path) => ({ type: 'file', path })),
        { fullName: '/safety_controller' },
      );
      return {
        name,
        parameters: values,
        rules: inputRules(values).filter((rule) => origins.has(`rules.${rule.name}.topic`)),
        isBase: origins.has('cmd_vel_out_topic'),
        lines: splitTexts(paths.map((path) => readTextFile(path))),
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
