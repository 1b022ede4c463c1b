import type { Use } from '../../ros/access.js';
import type { Enclave, Policy, Profile, Right } from './policy.js';

const ELEMENTS: Record<Use, string> = {
  publish: 'topic',
  subscribe: 'topic',
  request: 'service',
  reply: 'service',
  call: 'action',
};

// Nothing needs escaping: every name has been checked to be a ROS name.
const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const element = (tag: string, attributes: string, lines: string[]): string[] => [
  `<${tag}${attributes && ` ${attributes}`}>`,
  ...indent(lines),
  `</${tag}>`,
];

function rules(rights: Right[], qualifier: 'ALLOW' | 'DENY'): string[] {
  return Object.entries(ELEMENTS).flatMap(([use, tag]) => {
    const names = new Set(rights.filter((right) => right.use === use).map(({ name }) => name));
    const lines = [...names].sort().map((name) => `<${tag}>${name}</${tag}>`);
    return lines.length > 0 ? element(`${tag}s`, `${use}="${qualifier}"`, lines) : [];
  });
}

const profile = ({ namespace, node, allow, deny = [] }: Profile): string[] =>
  element('profile', `ns="${namespace}" node="${node}"`, [
    ...rules(deny, 'DENY'),
    ...rules(allow, 'ALLOW'),
  ]);

// sros2 takes a comment between two enclaves for an enclave. It also makes a grant of each
// <profiles>, and DDS reads only the first.
const enclave = ({ path, about, profiles }: Enclave): string[] =>
  element('enclave', `path="${path}"`, [
    `<!-- ${about} -->`,
    ...element('profiles', '', profiles.flatMap(profile)),
  ]);

const heading = (foreignInputs: string[]): string[] => [
  'Written by "safety-controller policy". Write it again when the configuration changes.',
  ...(foreignInputs.length > 0
    ? ['The rules and checks believe these topics. Let only its true source publish each:']
    : []),
  ...indent(foreignInputs),
];

/** In the format of sros2's policy.xsd. */
export const formatPolicy = ({ enclaves, foreignInputs }: Policy): string =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!--',
    ...indent(heading(foreignInputs)),
    '-->',
    ...element('policy', 'version="0.2.0"', element('enclaves', '', enclaves.flatMap(enclave))),
  ].join('\n');
