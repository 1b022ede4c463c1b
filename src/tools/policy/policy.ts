import type { Use } from '../../ros/access.js';

/** A fully resolved name, in which `*` stands for anything. */
export interface Right {
  use: Use;
  name: string;
}

export interface Profile {
  namespace: string;
  node: string;
  allow: Right[];
  deny?: Right[];
}

export interface Enclave {
  path: string;
  /** Who runs in it, and what is left to the user. */
  about: string;
  profiles: Profile[];
}

export interface Policy {
  enclaves: Enclave[];
  /** Topics that the user must let one driver publish, and nobody else. */
  foreignInputs: string[];
}

const OTHER_END: Record<Use, Use> = {
  publish: 'subscribe',
  subscribe: 'publish',
  request: 'reply',
  reply: 'request',
  call: 'call',
};

/** What it takes to talk to somebody with these rights. */
export const otherEnds = (rights: Right[]): Right[] =>
  rights.map(({ use, name }) => ({ use: OTHER_END[use], name }));

export const namesOf = (rights: Right[]): string[] => rights.map(({ name }) => name);

export const isAmong = (rights: Right[], { use, name }: Right): boolean =>
  rights.some((each) => each.use === use && each.name === name);
