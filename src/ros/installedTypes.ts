import { fitFields } from './fitFields.js';
import { loadInstalledCodec } from './loadCodec.js';
import { loadDefinition, loadWithConstants, type Definition } from './loadDefinition.js';
import { BOOL, encodeBool } from './stdMessages.js';

/** A message type that is known only at run time. */
export interface MessageType {
  /** With its constants. */
  definition: Definition;
  /** Call it in the callback of an `undecoded` subscription, with what that was handed. */
  take(handed: unknown): { bytes: Buffer; decode(): unknown };
}

/** Whatever interfaces are sourced. Both reject with the cause, and neither blocks. */
export interface InstalledTypes {
  message(type: string): Promise<MessageType>;
  /** Makes the service type usable, and returns the request. */
  request(type: string, fields: object): Promise<object>;
}

export const INSTALLED_TYPES: InstalledTypes = {
  async message(type) {
    const codec = await loadInstalledCodec(type);
    return {
      definition: await loadWithConstants(type),
      take() {
        const bytes = type === BOOL ? encodeBool(codec.struct[0] !== 0) : codec.structToCdr();
        return { bytes, decode: () => codec.decode(bytes) };
      },
    };
  },

  async request(type, fields) {
    const request = `${type}_Request`;
    await Promise.all([request, `${type}_Response`].map(loadInstalledCodec));
    const names = (await loadDefinition(request))[0]?.definitions.map(({ name }) => name) ?? [];
    // A blank SetBool says false, which would release an e-stop.
    if (names.length > 0 && Object.keys(fields).length === 0)
      throw new Error(`its request has fields (${names.join(', ')}), and none is given`);
    return fitFields(request, fields);
  },
};
