import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { nearest } from '../config/didYouMean.js';
import { messageOf } from '../config/userError.js';
import { installPrefixes, parseInterface, type Definition } from './loadDefinition.js';

export type FoundDefinition =
  | { definition: Definition }
  /** `isSlip`: no workspace could have the type, or it is a near miss in a package that is here. */
  | { definition?: undefined; why: string; isSlip: boolean };

/** The folders that hold PACKAGE/msg/Name.msg. With no ROS, a copy of Jazzy's standard ones does. */
function shareFolders(): string[] {
  const sourced = installPrefixes().map((prefix) => join(prefix, 'share'));
  if (sourced.some((folder) => existsSync(join(folder, 'std_msgs/msg')))) return sourced;
  const library = createRequire(import.meta.url).resolve(
    '@foxglove/rosmsg-msgs-common/package.json',
  );
  return [...sourced, join(dirname(library), 'msgdefs/ros2jazzy')];
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function aboutMissing(type: string, folders: string[]): FoundDefinition {
  const [pkg = '', , name = ''] = type.split('/');
  const namesIn = (it: string): string[] =>
    folders
      .flatMap((folder) => entriesOf(join(folder, it, 'msg')))
      .flatMap((file) => /^(\w+)\.msg$/.exec(file)?.[1] ?? []);
  const ownNames = namesIn(pkg.toLowerCase());
  const nearName = nearest(name, ownNames);
  const packages = folders.flatMap(entriesOf).filter((it) => it.endsWith('_msgs'));
  const owners = nearName ? [] : packages.filter((it) => namesIn(it).includes(name));
  const owner = ownNames.length > 0 ? owners[0] : nearest(pkg, owners);
  const meant = nearName ? `${pkg.toLowerCase()}/msg/${nearName}` : owner && `${owner}/msg/${name}`;

  const isWellFormed = /^[a-z][a-z\d_]*\/msg\/[A-Z][A-Za-z\d]*$/.test(type);
  if (meant && (ownNames.length > 0 || !isWellFormed))
    return { why: `there is no type ${type}; write ${meant}`, isSlip: true };
  if (!isWellFormed)
    return { why: `there is no type ${type}; write it as in my_package/msg/MyType`, isSlip: true };
  const hint = meant ? `did you mean ${meant}?` : 'source the workspace that has it';
  return { why: `${type} is not installed; ${hint}`, isSlip: false };
}

/** Reads a message type with its constants, while a file is checked. It blocks, and needs no ROS. */
export function findDefinition(type: string): FoundDefinition {
  const folders = shareFolders();
  const definition: Definition = [];
  const names = new Set([type]);
  for (const name of names) {
    const path = folders.map((folder) => join(folder, `${name}.msg`)).find(existsSync);
    if (!path && name === type) return aboutMissing(type, folders);
    if (!path) return { why: `${name}, which ${type} holds, is not installed`, isSlip: false };
    try {
      const definitions = parseInterface(name, readFileSync(path, 'utf8'));
      definition.push({ name, definitions });
      for (const field of definitions) if (field.isComplex) names.add(field.type);
    } catch (error) {
      return { why: `${path} cannot be read: ${messageOf(error).split('\n')[0]}`, isSlip: false };
    }
  }
  return { definition };
}
