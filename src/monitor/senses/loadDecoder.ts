import { MessageReader } from '@foxglove/rosmsg2-serialization';
import { fieldOf, typeOfMessage, type Type } from '../../expression/index.js';
import { loadDefinition, loadWithConstants } from '../../ros/loadDefinition.js';
import { toMilliseconds, type Header } from '../../ros/messages.js';

export interface Decoder {
  decode(bytes: Buffer): unknown;
  /** header.stamp in milliseconds. It reads no further than the header. */
  stamp(bytes: Buffer): number | undefined;
  /** The type of the message, or of the field at this path in it. */
  typeAt(path: readonly string[]): Type | undefined;
}

/** Never rejects: a type that cannot be read can still be counted, and fails when it is decoded. */
export async function loadDecoder(type: string): Promise<Decoder> {
  try {
    const [root, ...nested] = await loadDefinition(type);
    const fields = root?.definitions ?? [];
    const readerOf = (count: number): MessageReader =>
      new MessageReader([{ definitions: fields.slice(0, count) }, ...nested]);
    const whole = readerOf(fields.length);
    const timed = fields.findIndex(
      (field) => field.name === 'header' || (field.name === 'stamp' && field.type === 'time'),
    );
    const start = readerOf(timed + 1);
    const message = typeOfMessage(await loadWithConstants(type));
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
  } catch (error) {
    const fail = (): never => {
      throw error;
    };
    return { decode: fail, stamp: fail, typeAt: () => undefined };
  }
}
