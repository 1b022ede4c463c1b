import { ros2FieldName } from '../../expression/index.js';

/** Splits a name such as /odom/pose/pose after the longest part that is a topic. */
export function splitAtTopic(
  fullName: string,
  isTopic: (name: string) => boolean,
): { topic: string; fieldPath: string[] } | undefined {
  const parts = fullName.split('/');
  for (let length = parts.length; length > 1; length--) {
    const topic = parts.slice(0, length).join('/');
    if (isTopic(topic)) return { topic, fieldPath: parts.slice(length) };
  }
  return undefined;
}

function fieldOf(message: unknown, name: string): unknown {
  const key = [name, ros2FieldName(name)].find((it) =>
    Object.hasOwn(Object(message) as object, it),
  );
  if (key === undefined) throw new Error(`it has no field ${name}`);
  return (message as Record<string, unknown>)[key];
}

export const fieldAt = (path: readonly string[], message: unknown): unknown =>
  path.reduce(fieldOf, message);
