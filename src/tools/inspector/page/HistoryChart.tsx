import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { CauseTotal, History } from '../../history/history.js';
import {
  describeWorst,
  formatMinute,
  formatTimeLost,
  reactionWord,
  summariseHistory,
} from '../../history/historyWords.js';
import { fetchJson } from './fetchJson.js';
import { clockTime, Empty, Panel } from './parts.js';

const REFRESH_MS = 3000;
const PERIODS = { day: '1d', week: '7d', month: '30d', all: '' };

function useHistory(since: string, isLive: boolean): History | string | undefined {
  const [history, setHistory] = useState<History | string>();
  useEffect(() => {
    let timer: number | undefined;
    let isWanted = true;
    async function load(): Promise<void> {
      const loaded = await fetchJson<History>('history.json', { since });
      if (!isWanted) return;
      setHistory(loaded);
      if (isLive) timer = window.setTimeout(() => void load(), REFRESH_MS);
    }
    void load();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [since]);
  return history;
}

function Bar({ share, label }: { share: number; label: string }): JSX.Element {
  return (
    <span class="measure">
      <span class="bar">
        <span style={{ width: `${Math.max(1, share * 100 || 0)}%` }} />
      </span>
      <b>{label}</b>
    </span>
  );
}

interface CauseProps {
  cause: CauseTotal;
  most: { count: number; lost: number };
  namesRobot: boolean;
}

function Cause({ cause, most, namesRobot }: CauseProps): JSX.Element {
  const { robot, reaction, code, text, count, lost, last, worst, incidents } = cause;
  return (
    <details class={reaction}>
      <summary>
        <span class="name">
          {namesRobot && `${robot} `}
          {code} <span class="chip">{reactionWord(cause)}</span>
        </span>
        <Bar share={count / most.count} label={`${count} ×`} />
        <Bar share={lost / most.lost} label={formatTimeLost(lost)} />
        <span class={worst && worst.took > worst.limit ? 'worst over' : 'worst'}>
          {worst && describeWorst(worst)}
        </span>
      </summary>
      <p>
        <time>{formatMinute(last)}</time> {text}
      </p>
      <p class="incidents">
        {incidents.map(({ name, time }) => (
          <a key={name} href={`?${new URLSearchParams({ incident: name })}`} title={name}>
            {formatMinute(time).slice(0, 10)} {clockTime(Date.parse(time)).slice(0, 8)}
          </a>
        ))}
        {reaction !== 'stop' && `A ${reaction} writes no incident.`}
        {reaction === 'stop' && incidents.length === 0 && 'No incident file is left.'}
      </p>
    </details>
  );
}

function Chart({ history }: { history: History }): JSX.Element {
  const { causes, caveats } = history;
  const most = {
    count: Math.max(...causes.map(({ count }) => count)),
    lost: Math.max(...causes.map(({ lost }) => lost)),
  };
  const namesRobot = new Set(causes.map(({ robot }) => robot)).size > 1;
  return (
    <>
      <p class="causes">{summariseHistory(history).join(' ')}</p>
      {causes.length > 0 && (
        <div class="titles" aria-hidden="true">
          <span>root cause; open one for its incidents</span>
          <span>count</span>
          <span>time lost</span>
          <span class="worst">worst budget</span>
        </div>
      )}
      {causes.map((cause) => (
        <Cause
          key={`${cause.robot} ${reactionWord(cause)} ${cause.code}`}
          {...{ cause, most, namesRobot }}
        />
      ))}
      {caveats.map((caveat) => (
        <Empty key={caveat}>{caveat}</Empty>
      ))}
    </>
  );
}

/** What `history` prints, as bars. A replay may be of long ago, so it opens on all that there is. */
export function HistoryChart({ isLive }: { isLive: boolean }): JSX.Element {
  const [since, setSince] = useState(isLive ? PERIODS.week : PERIODS.all);
  const history = useHistory(since, isLive);
  const periods = Object.entries(PERIODS).map(([label, age]) => (
    <button key={label} aria-pressed={since === age} onClick={() => setSince(age)}>
      {label}
    </button>
  ));
  return (
    <Panel title="History" aside={periods}>
      {typeof history === 'object' && <Chart history={history} />}
      {typeof history === 'string' && <Empty>There is no history here: {history}.</Empty>}
    </Panel>
  );
}
