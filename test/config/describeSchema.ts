import type { Parameter, ParameterSchema } from '../../src/config/parameter.js';

const WIDTH = 100;
const INDENT = '    ';

const RULES_EXAMPLE = [
  "Your robot's own signals; docs/rules.md has every key.",
  'rules:',
  '  button: {topic: platform/emergency_stop, fault_when: msg.data, timeout: 0.5, latch: true}',
  '  near: {topic: output_paths, healthy_while: "msg.status[1]", reaction: slow, max_linear_speed: 0.3, max_angular_speed: 0.5}',
].map((line) => `${INDENT}# ${line}`);

type Groups = Record<string, ParameterSchema>;

/** A ROS parameter file with every default, each under its description. */
export function toParameterFile(nodeName: string, groups: Groups): string {
  const entry = ([key, spec]: [string, Parameter]): string => {
    // ROS's own parser has no empty list.
    const isEmptyList = typeof spec.default === 'object' && spec.default.length === 0;
    return [
      ...wrap(spec.description, `${INDENT}# `),
      `${INDENT}${isEmptyList ? '# ' : ''}${key}: ${toYaml(spec)}`,
    ].join('\n');
  };
  const sections = Object.entries(groups).map(([heading, schema]) => {
    const lines = heading === 'Rules' ? RULES_EXAMPLE : Object.entries(schema).map(entry);
    return `${INDENT}# --- ${heading} ---\n\n${lines.join('\n')}`;
  });
  return `# Every parameter with its default. Copy this file and keep the lines that you change.
# "/**/" makes the section fit the node in any namespace.
/**/${nodeName}:
  ros__parameters:
${sections.join('\n\n')}
`;
}

/** A Markdown table for each group, but for the rules, which have a page of their own. */
export function toParameterTables(groups: Groups): string {
  const row = ([key, spec]: [string, Parameter]): string => {
    const live = spec.live
      ? ` *Live${{ lower: ', downwards', capped: ", up to the file's value" }[spec.live] ?? ''}.*`
      : '';
    const values =
      spec.choices?.join(', ') ?? (spec.range ? `${spec.range.min} to ${spec.range.max}` : '');
    return `| \`${key.replace('*', 'NAME')}\` | \`${toYaml(spec)}\` | ${values} | ${spec.description}${live} |`;
  };
  return Object.entries(groups)
    .filter(([heading]) => heading !== 'Rules')
    .map(([heading, schema]) =>
      [
        `## ${heading}\n`,
        '| Parameter | Default | Values | Meaning |',
        '| --- | --- | --- | --- |',
        ...Object.entries(schema).map(row),
      ].join('\n'),
    )
    .join('\n\n');
}

function toYaml({ type, default: value }: Parameter): string {
  if (typeof value === 'object') return `[${value.join(', ')}]`;
  if (type === 'double' && Number.isInteger(value)) return `${value}.0`;
  return value === '' ? '""' : String(value);
}

function wrap(text: string, prefix: string): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - prefix.length - 1}}(?=\\s|$)`, 'g')) ?? [];
  return lines.map((line) => prefix + line);
}
