import { MessageReader } from '@foxglove/rosmsg2-serialization';
import { fieldOf, typeOfMessage, type Type } from '../../expression/index.js';
import { loadWithConstants, type Definition } from '../../ros/loadDefinition.js';
import { toMilliseconds, type Header } from '../../ros/messages.js';

export interface Decoder {
  decode(bytes: Buffer): unknown;
  /** header.stamp in milliseconds. It reads no further than the header. */
  stamp(bytes: Buffer): number | undefined;
  /** The type of the message, or of the field at this path in it. */
  typeAt(path: readonly string[]): Type | undefined;
}

/** Takes a definition with its constants. */
export function createDecoder(definition: Definition): Decoder {
  const [root, ...nested] = definition;
  const fields = root?.definitions.filter(({ isConstant }) => !isConstant) ?? [];
  const readerOf = (count: number): MessageReader =>
    new MessageReader([{ definitions: fields.slice(0, count) }, ...nested]);
  const whole = readerOf(fields.length);
  const timed = fields.findIndex(
    (field) => field.name === 'header' || (field.name === 'stamp' && field.type === 'time'),
  );
  const start = readerOf(timed + 1);
  const message = typeOfMessage(definition);
  return {
    typeAt: (path) =>
      path.reduce<Type | undefined>((outer, name) => outer && fieldOf(outer, name), message),
    decode: (bytes) => whole.readMessage(bytes),
    stamp(bytes) {
      if (timed < 0) return undefined;
      const read = start.readMessage<Partial<Header & { header: Partial<Header> }>>(bytes);
      const stamp = read.header?.stamp ?? read.stamp;
      return stamp && toMilliseconds(stamp);
    },
  };
}

/** For a type that can be counted, but not read. */
export function failingDecoder(error: unknown): Decoder {
  const fail = (): never => {
    throw error;
  };
  return { decode: fail, stamp: fail, typeAt: () => undefined };
}

/** Never rejects: a type that cannot be read fails when it is decoded. */
export const loadDecoder = (type: string): Promise<Decoder> =>
  loadWithConstants(type).then(createDecoder).catch(failingDecoder);
