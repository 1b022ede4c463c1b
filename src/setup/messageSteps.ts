import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprint, namesIn } from './files.js';
import { rosPrefixes, type Runtime } from './runtime.js';
import type { Step } from './step.js';

const INDEX = 'share/ament_index/resource_index/rosidl_interfaces';

/** The product's own. A failure in any other package is no reason to go without a controller. */
const NEEDED =
  /^(builtin|rcl|type_description|example)_interfaces$|^std_srvs$|^(action|diagnostic|geometry|lifecycle|nav|nav2|rosgraph|service|std|unique_identifier)_msgs$/;

function definitionsOf(prefix: string, name: string): string[] {
  return readFileSync(join(prefix, INDEX, name), 'utf8')
    .split('\n')
    .filter((line) => /\.(msg|srv|action)$/.test(line))
    .map((line) => join(prefix, 'share', name, line))
    .filter((file) => existsSync(file));
}

/**
 * Generates rclnodejs's classes for every interface package in sight. They mirror the C structs,
 * so one that is older than its definition would read the wrong memory.
 */
export function messageSteps(runtime: Runtime): Step[] {
  const built = join(runtime.folder, 'interfaces');
  const prefixes = [...rosPrefixes(runtime), ...namesIn(built).map((name) => join(built, name))];
  const prefixOf = new Map(
    prefixes
      .toReversed()
      .flatMap((prefix) => namesIn(join(prefix, INDEX)).map((name) => [name, prefix] as const)),
  );
  const script = join(runtime.sources, 'generateMessages.js');
  return [...prefixOf].map(([name, prefix]) => ({
    id: `messages-${name}`,
    name,
    inputs: fingerprint(definitionsOf(prefix, name)),
    isIntact: () => existsSync(join(runtime.rclnodejs, 'generated', name)),
    optional: !NEEDED.test(name),
    build: (run) => run([process.execPath, script, runtime.rclnodejs, prefix, name]),
  }));
}
