import type { ComponentChildren, JSX } from 'preact';

/** `silent` is a fault of the thing shown; `lost` only means that the page does not know. */
export type Tone = 'good' | 'busy' | 'warn' | 'bad' | 'idle' | 'silent' | 'lost';

const CIRCLE = 'M8 .5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15z';
const QUESTION: [string, string] = ['M8 0l8 8-8 8-8-8z', 'M6.2 6.4a1.8 1.8 0 1 1 1.8 2M8 11.2v.1'];

/** Shapes tell the tones apart without their colours. Outline first, then the sign. */
const SHAPES: Record<Tone, [string, string]> = {
  good: [CIRCLE, 'M4.7 8.3l2.2 2.2 4.4-4.7'],
  busy: [CIRCLE, 'M8 4.2V8l2.6 1.8'],
  warn: ['M8 .8l7.8 14H.2z', 'M8 6v3.6M8 12.2v.1'],
  bad: ['M4.9.5h6.2l4.4 4.4v6.2l-4.4 4.4H4.9L.5 11.1V4.9z', 'M4.7 8h6.6'],
  idle: [
    'M3 1h10a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H3a2 2 0 0 1-2-2V3a2 2 0 0 1 2-2z',
    'M6.2 5.2v5.6M9.8 5.2v5.6',
  ],
  silent: QUESTION,
  lost: QUESTION,
};

export function Mark({ tone }: { tone: Tone }): JSX.Element {
  const [outline, sign] = SHAPES[tone];
  return (
    <svg class={`mark ${tone}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={outline} />
      <path class="sign" d={sign} />
    </svg>
  );
}

interface PanelProps {
  title: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, aside, children }: PanelProps): JSX.Element {
  return (
    <section class="panel" id={title.toLowerCase().replaceAll(' ', '-')} aria-label={title}>
      <header>
        <h2>{title}</h2>
        <div class="aside">{aside}</div>
      </header>
      {children}
    </section>
  );
}

interface RowProps {
  tone: Tone;
  name: string;
  /** Stands faintly beside the name. */
  note?: string;
  value: string;
  children?: ComponentChildren;
}

/** A thing, how it is, and any detail below. */
export function Row({ tone, name, note, value, children }: RowProps): JSX.Element {
  return (
    <li class={`row ${tone}`}>
      <Mark tone={tone} />
      <span class="name">
        {name} {note && <span class="note">{note}</span>}
      </span>
      <span class="value">{value}</span>
      {children && <div class="detail">{children}</div>}
    </li>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }): JSX.Element => (
  <p class="empty">{children}</p>
);

/** Local time of day, to the millisecond. */
export function clockTime(time: number): string {
  const date = new Date(time);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}

export const fromTrigger = (milliseconds: number): string =>
  `${milliseconds < 0 ? '−' : '+'}${(Math.abs(milliseconds) / 1000).toFixed(3)} s`;
