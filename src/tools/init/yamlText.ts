/** A name that YAML would take for something else is quoted. */
export function scalar(name: string): string {
  const isPlain =
    /^[A-Za-z_/][\w/]*$/.test(name) && !/^(y|n|yes|no|on|off|true|false|null|nan|inf)$/i.test(name);
  return isPlain ? name : JSON.stringify(name);
}

/** A message's value for a comment. Anybody can publish one, so it must not be able to end the line. */
export const shownValue = (value: string | boolean): string =>
  JSON.stringify(typeof value === 'string' ? value.slice(0, 40) : value).replace(/[^ -~]/g, '?');

/** A name for a rule or a check. */
export const identifierFor = (topic: string): string =>
  topic.replace(/^\//, '').replace(/\W/g, '_');

export const indent = (spaces: number, lines: readonly string[]): string[] =>
  lines.map((line) => line && ' '.repeat(spaces) + line);

export const commentedOut = (lines: readonly string[]): string[] =>
  lines.map((line) => `# ${line}`);
