import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { storiesOf } from '../../../formats/causeWords.js';
import type { StopReport } from '../../../formats/telemetry.js';
import { formatDuration } from '../../status/formatDuration.js';
import { judgeBudgets, type JudgedBudget } from '../../status/judgeBudgets.js';
import { clockTime, Empty, Mark, Panel } from './parts.js';

const TICKS = [1, 100, 10_000];
const TONES = { met: 'good', missed: 'bad', 'not measured': 'lost' } as const;

/** The budgets span five orders of magnitude, so the axis is logarithmic: 0.1 ms to 60 s. */
const along = (milliseconds: number): string =>
  `${Math.min(100, Math.max(1, (100 * Math.log10(Math.max(milliseconds, 0.1) * 10)) / Math.log10(600_000)))}%`;

function Budget({ name, label, took, limit, verdict }: JudgedBudget): JSX.Element {
  return (
    <li
      class={TONES[verdict]}
      title={`${verdict}; counted from ${name === 'recovery' ? 'healthy inputs' : 'the trigger'}`}
    >
      <Mark tone={TONES[verdict]} />
      <span>{label}</span>
      <span class="bar">
        {took !== null && <span style={{ width: along(took) }} />}
        <i style={{ left: along(limit) }} />
      </span>
      <span class="age">
        <b>{took === null ? '–' : formatDuration(took)}</b> {verdict === 'missed' ? 'over' : 'of'}{' '}
        {formatDuration(limit)}
      </span>
    </li>
  );
}

/** One stop as a waterfall against its budgets: the latest, unless an earlier one is chosen. */
export function Stops({ stops }: { stops: StopReport[] }): JSX.Element {
  const [chosen, choose] = useState('');
  const stop = stops.find(({ time }) => String(time) === chosen) ?? stops.at(-1);
  if (!stop)
    return (
      <Panel title="Stops">
        <Empty>No stop yet.</Empty>
      </Panel>
    );

  const title = ({ time, causes }: StopReport): string =>
    `${clockTime(time).slice(0, 8)} ${causes[0]?.code ?? ''}`;
  const chooser = (
    <select
      aria-label="Stop"
      value={chosen}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      <option value="">Latest of {stops.length}</option>
      {stops.toReversed().map((each) => (
        <option key={each.time} value={each.time}>
          {title(each)}
        </option>
      ))}
    </select>
  );
  return (
    <Panel title="Stops" aside={stops.length > 1 && chooser}>
      <p class="causes">
        <time>{clockTime(stop.time)}</time>{' '}
        {storiesOf(stop.causes)
          .map(({ cause }) => cause)
          .join('; ')}
      </p>
      <ul class="waterfall">
        {judgeBudgets(stop).map((budget) => (
          <Budget key={budget.name} {...budget} />
        ))}
        <li aria-hidden="true">
          <span class="axis">
            {TICKS.map((tick) => (
              <span key={tick} style={{ left: along(tick) }}>
                {formatDuration(tick)}
              </span>
            ))}
          </span>
        </li>
      </ul>
    </Panel>
  );
}
