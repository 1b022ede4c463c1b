import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Rule } from './readPolicy.js';

const NEW_KEY = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];

const tag = (name: string, ...inner: string[]): string => `<${name}>${inner.join('\n')}</${name}>`;
const tags = (values: Record<string, string | boolean>): string[] =>
  Object.entries(values).map(([name, value]) => tag(name, String(value)));

/** The protections that sros2 chooses: everything is authenticated, checked and encrypted. */
function governance(domains: string): string {
  const ofTopics = tags({
    topic_expression: '*',
    enable_discovery_protection: true,
    enable_liveliness_protection: true,
    enable_read_access_control: true,
    enable_write_access_control: true,
    metadata_protection_kind: 'ENCRYPT',
    data_protection_kind: 'ENCRYPT',
  });
  const ofDomain = tags({
    allow_unauthenticated_participants: false,
    enable_join_access_control: true,
    discovery_protection_kind: 'ENCRYPT',
    liveliness_protection_kind: 'ENCRYPT',
    rtps_protection_kind: 'SIGN',
    topic_access_rules: tag('topic_rule', ...ofTopics),
  });
  return tag('dds', tag('domain_access_rules', tag('domain_rule', domains, ...ofDomain)));
}

/** The DDS topics that a rule is about, for each direction. */
function ddsTopics({ use, name }: Rule): { publish?: string; subscribe?: string } {
  const [request, reply] = [`rq${name}Request`, `rr${name}Reply`];
  if (use === 'request') return { publish: request, subscribe: reply };
  return use === 'reply' ? { publish: reply, subscribe: request } : { [use]: `rt${name}` };
}

function permissions(enclave: string, rules: readonly Rule[], domains: string): string {
  function section(isAllowed: boolean): string[] {
    const topics = rules.filter((rule) => rule.isAllowed === isAllowed).map(ddsTopics);
    if (isAllowed) topics.push({ publish: 'ros_discovery_info', subscribe: 'ros_discovery_info' });
    const lists = (['publish', 'subscribe'] as const).flatMap((direction) => {
      const names = [...new Set(topics.flatMap((each) => each[direction] ?? []))];
      const listed = names.map((name) => tag('topic', name));
      return listed.length > 0 ? tag(direction, tag('topics', ...listed)) : [];
    });
    return lists.length > 0 ? [tag(isAllowed ? 'allow_rule' : 'deny_rule', domains, ...lists)] : [];
  }
  const validity = tags({ not_before: '2020-01-01T00:00:00', not_after: '2037-01-01T00:00:00' });
  const grant = [
    tag('subject_name', `CN=${enclave}`),
    tag('validity', ...validity),
    ...section(false),
    ...section(true),
    tag('default', 'DENY'),
  ];
  return tag('dds', tag('permissions', `<grant name="${enclave}">${grant.join('\n')}</grant>`));
}

/** Makes an SROS 2 keystore with openssl alone. Returns the environment that enforces it. */
export function makeKeystore(
  folder: string,
  domainId: number,
  enclaves: ReadonlyMap<string, readonly Rule[]>,
): Record<string, string> {
  const domains = tag('domains', tag('id', String(domainId)));
  const [authority, authorityKey] = [join(folder, 'ca.pem'), join(folder, 'ca.key')];
  const openssl = (args: string[], input = ''): Buffer =>
    execFileSync('openssl', args, { input, stdio: 'pipe' });
  const certify = (name: string, cert: string, key: string, ...signer: string[]): Buffer =>
    openssl([
      ...['req', '-x509', ...NEW_KEY, '-days', '2', '-subj', `/CN=${name.replaceAll('/', '\\/')}`],
      ...['-out', cert, '-keyout', key, ...signer],
    ]);
  const sign = (xml: string): Buffer =>
    openssl(['smime', '-sign', '-text', '-signer', authority, '-inkey', authorityKey], xml);

  mkdirSync(folder, { recursive: true });
  certify('authority', authority, authorityKey);
  const signedGovernance = sign(governance(domains));
  for (const [enclave, rules] of enclaves) {
    const file = (name: string): string => join(folder, 'enclaves', enclave, name);
    mkdirSync(file(''), { recursive: true });
    certify(enclave, file('cert.pem'), file('key.pem'), '-CA', authority, '-CAkey', authorityKey);
    for (const name of ['identity_ca', 'permissions_ca'])
      copyFileSync(authority, file(`${name}.cert.pem`));
    writeFileSync(file('governance.p7s'), signedGovernance);
    writeFileSync(file('permissions.p7s'), sign(permissions(enclave, rules, domains)));
  }
  return {
    ROS_SECURITY_ENABLE: 'true',
    ROS_SECURITY_STRATEGY: 'Enforce',
    ROS_SECURITY_KEYSTORE: folder,
  };
}
