import type { Endpoint } from '../../ros/graph.js';
import type { Qos } from '../../ros/rosNode.js';
import type { Source } from '../checks/senses.js';

export const NO_PUBLISHER = 'it has no publisher';

export const isSame = (a: Qos, b: Qos): boolean =>
  a.reliable === b.reliable && a.latched === b.latched;

/** The strongest QoS that hears all of them. */
export const matchingAll = (publishers: Endpoint[], depth: number): Qos => ({
  reliable: publishers.length > 0 && publishers.every((it) => it.reliable),
  latched: publishers.length > 0 && publishers.every((it) => it.latched),
  depth,
});

export const toQos = ({ reliability, durability, depth }: NonNullable<Source['qos']>): Qos => ({
  reliable: reliability === 'reliable',
  latched: durability === 'transient_local',
  depth,
});

/** Why none of the publishers can be heard, if so. `ours` are those of the right type. */
export function problemWith(
  publishers: Endpoint[],
  ours: Endpoint[],
  qos: Qos,
): string | undefined {
  if (!publishers[0]) return NO_PUBLISHER;
  if (ours.length === 0) return `its publisher has another type, ${publishers[0].type}`;
  const matches = ours.some((it) => (it.reliable || !qos.reliable) && (it.latched || !qos.latched));
  return matches ? undefined : 'its publisher offers less than the configured qos';
}
