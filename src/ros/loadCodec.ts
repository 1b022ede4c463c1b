import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';
import { decodeGoalStatuses } from './decodeGoalStatuses.js';
import type { Definition, Field } from './loadDefinition.js';
import { loadRclnodejs, type RclField, type RclMessageClass } from './loadRclnodejs.js';
import { decodeString } from './stdMessages.js';

/** Converts one type between objects, CDR, and the C struct that rcl takes and sends. */
export interface Codec {
  encode: (message: object) => Buffer;
  /** One for all messages, so that the memory that it points to is used again. */
  struct: Buffer;
  readStruct(): unknown;
  writeStruct(message: object): Buffer;
}

type Conversions = Pick<Codec, 'encode'> & { decode(bytes: Buffer): unknown };

/** For the types that the controller takes often, or in bulk. */
const SHORTCUTS: Record<string, (struct: Buffer, toCdr: () => Buffer) => unknown> = {
  'std_msgs/msg/Bool': (struct) => ({ data: struct[0] !== 0 }),
  'std_msgs/msg/String': (_, toCdr) => ({ data: decodeString(toCdr()) }),
  'action_msgs/msg/GoalStatusArray': (_, toCdr) => decodeGoalStatuses(toCdr()),
};

const codecs = new Map<RclMessageClass, Codec>();

/**
 * rclnodejs's own classes take about half a millisecond for each nested message, so that a list of
 * goals or of parameters would freeze the gate. Here they only say what the fields are.
 */
export function loadCodec(Message: RclMessageClass): Codec {
  const known = codecs.get(Message);
  if (known) return known;
  const { addon } = loadRclnodejs();
  const { pkgName: pkg, subFolder: folder, interfaceName: name } = Message.type();
  const conversions = conversionsOf(Message);
  const struct = Buffer.alloc(Message.refObjectType.size);
  const toCdr = (): Buffer => addon.serialize(pkg, folder, name, struct);
  const shortcut = SHORTCUTS[`${pkg}/${folder}/${name}`];
  const codec: Codec = {
    encode: conversions.encode,
    struct,
    readStruct: () => (shortcut ? shortcut(struct, toCdr) : conversions.decode(toCdr())),
    writeStruct(message) {
      addon.deserialize(pkg, folder, name, conversions.encode(message), struct);
      return struct;
    },
  };
  codecs.set(Message, codec);
  return codec;
}

function conversionsOf(Message: RclMessageClass): Conversions {
  const definition = definitionOf(Message);
  // Each middleware encodes these in its own way.
  if (definition.some(({ definitions }) => definitions.some(({ type }) => type === 'wstring'))) {
    const { rcl } = loadRclnodejs();
    return {
      encode: (message) => rcl.serializeMessage(new Message(message), Message),
      decode: (bytes) => rcl.deserializeMessage(bytes, Message).toPlainObject(),
    };
  }
  const [reader, writer] = [new MessageReader(definition), new MessageWriter(definition)];
  return {
    decode: (bytes) => reader.readMessage(bytes),
    encode(message) {
      const { buffer, byteOffset, byteLength } = writer.writeMessage(fitTexts(message));
      return Buffer.from(buffer, byteOffset, byteLength);
    },
  };
}

/** The writer keeps one byte for each character, so a text is padded to the length of its UTF-8. */
function fitTexts(value: unknown): unknown {
  if (typeof value === 'string') {
    const text = value.replaceAll('\0', '');
    return text.padEnd(Buffer.byteLength(text));
  }
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(fitTexts);
  const fitted: Record<string, unknown> = {};
  for (const key in value) fitted[key] = fitTexts(value[key as keyof object]);
  return fitted;
}

function definitionOf(Root: RclMessageClass): Definition {
  const { rcl } = loadRclnodejs();
  const { pkgName, subFolder, interfaceName } = Root.type();
  const classes = new Map([[`${pkgName}/${subFolder}/${interfaceName}`, Root]]);
  const definition: Definition = [];
  for (const [name, Message] of classes) {
    const fields = Message.ROSMessageDef.fields.map((field) => toField(field, subFolder));
    definition.push({ name, definitions: fields });
    for (const { type, isComplex } of fields)
      if (isComplex && !classes.has(type)) classes.set(type, rcl.require(type) as RclMessageClass);
  }
  return definition;
}

function toField({ name, type, default_value: given }: RclField, rootFolder: string): Field {
  // Only the parts of a service or an action have an underscore in their names.
  const folder = type.type.includes('_') ? rootFolder : 'msg';
  const typed = (value: unknown): unknown =>
    type.type.endsWith('int64') ? BigInt(value as string) : value;
  return {
    name,
    type: type.pkgName
      ? `${type.pkgName}/${folder}/${type.type}`
      : type.type.replace(/^(byte|char)$/, 'uint8'),
    isComplex: Boolean(type.pkgName),
    isArray: type.isArray,
    arrayLength: (type.isFixedSizeArray && type.arraySize) || undefined,
    ...(given !== null && {
      defaultValue: (Array.isArray(given)
        ? given.map(typed)
        : typed(given)) as Field['defaultValue'],
    }),
  };
}
