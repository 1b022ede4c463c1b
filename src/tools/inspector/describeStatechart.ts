import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';

/** The states directly within one state, or within the machine, and the arrows between them. */
export interface Region {
  initial: string | undefined;
  states: (Region & { path: string; name: string })[];
  /** `triggers` tells each transition that the arrow stands for. */
  arrows: { from: string; to: string; triggers: string[] }[];
}

const pathOf = (node: AnyStateNode): string => node.path.join('.');

function describeGuard(guard: unknown): string {
  if (typeof guard === 'string') return guard;
  // XState's and(), or() and not() are functions of those names that carry their operands.
  const { name, guards } = guard as { name: string; guards?: unknown[] };
  if (!guards) return 'its result fits';
  const operands = guards.map((each) => {
    const text = describeGuard(each);
    return / (and|or) /.test(text) ? `(${text})` : text;
  });
  return name === 'not' ? `not ${operands.join()}` : operands.join(` ${name} `);
}

function describeTransition(
  { source, eventType, guard }: { source: AnyStateNode; eventType: string; guard?: unknown },
  target: AnyStateNode,
): string {
  const [, delay] = /^xstate\.after\.([^.]+)/.exec(eventType) ?? [];
  const [, actor] = /^xstate\.done\.actor\.(.+)/.exec(eventType) ?? [];
  const event = delay
    ? `after ${delay}`
    : actor
      ? `when ${actor} is done`
      : eventType && `on ${eventType}`;
  return [
    `${source.key} → ${target.key}`,
    event,
    guard !== undefined && `if ${describeGuard(guard)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

const childrenOf = (node: AnyStateNode): AnyStateNode[] => Object.values(node.states);
const withDescendants = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...childrenOf(node).flatMap(withDescendants),
];
const transitionsOf = (node: AnyStateNode): AnyTransitionDefinition[] => [
  ...[...node.transitions.values()].flat(),
  ...(node.always ?? []),
];

function describeRegion(parent: AnyStateNode): Region {
  const children = childrenOf(parent);
  const arrows = children.flatMap((from) =>
    children.flatMap((to) => {
      const triggers = withDescendants(from)
        .flatMap(transitionsOf)
        .flatMap((transition) =>
          (transition.target ?? [])
            .filter((target) => withDescendants(to).includes(target))
            .map((target) => describeTransition(transition, target)),
        );
      return from !== to && triggers.length > 0
        ? [{ from: pathOf(from), to: pathOf(to), triggers }]
        : [];
    }),
  );
  const [initial] = parent.initial.target;
  return {
    initial: initial && pathOf(initial),
    states: children.map((child) => ({
      path: pathOf(child),
      name: child.key,
      ...describeRegion(child),
    })),
    arrows,
  };
}

/** A machine as nested boxes. A transition that leaves a box is drawn from its border, to keep the picture readable. */
export const describeStatechart = (machine: AnyStateMachine): Region =>
  describeRegion(machine.root);
