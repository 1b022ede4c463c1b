import { loadDefinition, readInterface } from '../../ros/loadDefinition.js';

/**
 * A type's definition in MCAP's `ros2msg` encoding: its own .msg file, then that of each type that it
 * uses. With this a vendor's messages can be read where the vendor's packages are not installed.
 */
export async function ros2Schema(type: string): Promise<string> {
  const parts: string[] = [];
  for (const { name = type } of await loadDefinition(type)) {
    if (name !== type) parts.push('='.repeat(80), `MSG: ${name.replace(/\/\w+\//, '/')}`);
    parts.push(await readInterface(name));
  }
  return `${parts.join('\n')}\n`;
}
