export interface Rule {
  use: string;
  name: string;
  isAllowed: boolean;
}

/** The rules of each enclave in an SROS 2 policy whose names are all absolute. */
export function readPolicy(xml: string): Map<string, Rule[]> {
  const enclaves = [...xml.matchAll(/<enclave path="(.*?)">(.*?)<\/enclave>/gs)];
  return new Map(enclaves.map(([, path = '', body = '']) => [path, rulesIn(body)]));
}

function rulesIn(body: string): Rule[] {
  const lists = [...body.matchAll(/<(\w+)s (\w+)="(ALLOW|DENY)">(.*?)<\/\1s>/gs)];
  return lists.flatMap(([, , use = '', qualifier, names = '']) =>
    [...names.matchAll(/>(\/.*?)<\//g)].flatMap(([, name = '']) => {
      const rules = use === 'call' ? partsOfAction(name) : [{ use, name }];
      return rules.map((rule) => ({ ...rule, isAllowed: qualifier === 'ALLOW' }));
    }),
  );
}

const partsOfAction = (action: string) =>
  Object.entries({
    request: ['send_goal', 'cancel_goal', 'get_result'],
    subscribe: ['feedback', 'status'],
  }).flatMap(([use, parts]) => parts.map((part) => ({ use, name: `${action}/_action/${part}` })));

/** As DDS decides: a denial wins, and so does silence. */
export function allows(rules: readonly Rule[], use: string, name: string): boolean {
  const fitting = rules.filter(
    (rule) => rule.use === use && new RegExp(`^${rule.name.replaceAll('*', '.*')}$`).test(name),
  );
  return fitting.length > 0 && fitting.every(({ isAllowed }) => isAllowed);
}

export const allowing = (use: string, ...names: string[]): Rule[] =>
  names.map((name) => ({ use, name, isAllowed: true }));

export const EVERYTHING = ['publish', 'subscribe', 'request', 'reply'].flatMap((use) =>
  allowing(use, '/*'),
);
