import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { arrowsTaken, type Arrow } from './arrowsTaken.js';
import { Panel } from './parts.js';

interface Props {
  svg: string;
  /** Neither is given while the state is unknown. */
  path: string | undefined;
  transition: Arrow | undefined;
  children: ComponentChildren;
}

export function Statechart({ svg, path, transition, children }: Props): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    holder.current?.replaceChildren(
      new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement,
    );
  }, [svg]);

  useLayoutEffect(() => {
    const all = (selector: string): SVGElement[] => [
      ...(holder.current?.querySelectorAll<SVGElement>(selector) ?? []),
    ];
    for (const state of all('.state'))
      state.classList.toggle('lit', `${path}.`.startsWith(`${state.dataset.path}.`));
    const arrows = all('.arrow').map((element) => ({
      element,
      from: element.dataset.from ?? '',
      to: element.dataset.to ?? '',
    }));
    const taken = transition ? arrowsTaken(arrows, transition) : [];
    for (const arrow of arrows) arrow.element.classList.toggle('lit', taken.includes(arrow));
  }, [svg, path, transition?.from, transition?.to]);

  return (
    <Panel
      title="Statechart"
      aside={
        <>
          {transition && (
            <span>
              last: {transition.from} → {transition.to}
            </span>
          )}
          {children}
        </>
      }
    >
      <div ref={holder} class={path ? 'chart' : 'chart unknown'} />
    </Panel>
  );
}
