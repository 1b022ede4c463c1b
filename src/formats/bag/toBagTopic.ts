import rosmsg from '@foxglove/rosmsg';
import { MessageReader } from '@foxglove/rosmsg2-serialization';
import { messageOf, UserError } from '../../config/userError.js';
import { findDefinition } from '../../ros/findDefinition.js';
import type { Definition } from '../../ros/loadDefinition.js';
import type { BagTopic, OfferedQos } from './bag.js';
import type { StoredTopic } from './storage.js';

/** Iron added `variance` at its end, and a bag from before Iron may have no definition to say so. */
const RANGE = 'sensor_msgs/msg/Range';
const NO_VARIANCE = new Uint8Array(4);

const inFull = (type: string): string => type.replace(/^(\w+)\/(\w+)$/, '$1/msg/$2');

/** rosbag2 wrote numbers until Iron, and words since. */
function parseOffers(qosYaml: string): OfferedQos[] {
  return qosYaml
    .split(/^\s*- /m)
    .slice(1)
    .map((offer) => ({
      reliable: /\breliability: (1|reliable)\b/.test(offer),
      latched: /\bdurability: (1|transient_local)\b/.test(offer),
    }));
}

/** With the names that `findDefinition` gives. Undefined if it is absent or incomplete. */
function parseSchema(type: string, schema: string): Definition | undefined {
  if (schema.trim() === '') return undefined;
  try {
    // The parser would take a line of = in a comment for the start of another type.
    const text = `MSG: ${type.replace('/msg/', '/')}\n${schema.replace(/^\s*#.*$/gm, '')}`;
    return rosmsg.parse(text, { ros2: true }).map(({ name = type, definitions }) => ({
      name: inFull(name),
      definitions: definitions.map((field) => ({ ...field, type: inFull(field.type) })),
    }));
  } catch {
    return undefined;
  }
}

export function toBagTopic(stored: StoredTopic): BagTopic {
  const { name, count } = stored;
  const type = inFull(stored.type);
  const definition = parseSchema(type, stored.schema) ?? findDefinition(type).definition;
  let reader: MessageReader | undefined;
  return {
    name: name.startsWith('/') ? name : `/${name}`,
    type,
    count,
    offered: parseOffers(stored.qosYaml),
    definition,
    decode(bytes) {
      if (!definition)
        throw new UserError(
          `${name} is a ${type}, which the bag does not define. Source the workspace that has it`,
        );
      try {
        reader ??= new MessageReader(definition);
        return reader.readMessage(type === RANGE ? Buffer.concat([bytes, NO_VARIANCE]) : bytes);
      } catch (error) {
        throw new UserError(`a message on ${name} is not a ${type}: ${messageOf(error)}`);
      }
    },
  };
}
