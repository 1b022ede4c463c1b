import type { JSX } from 'preact';
import type { InputReport, Nav2Report, Snapshot } from '../../../formats/telemetry.js';
import { formatDuration } from '../../status/formatDuration.js';
import type { Watched } from '../view.js';
import { Empty, Panel, Row, type Tone } from './parts.js';

type Props = { snapshot: Snapshot | undefined };

const LOST = <Empty>No data.</Empty>;
const INPUT_TONES: Record<InputReport['condition'], Tone> = {
  good: 'good',
  bad: 'bad',
  stale: 'silent',
  unheard: 'silent',
  ignored: 'idle',
};
const WATCHED_TONES: Record<Watched['level'], Tone> = {
  ok: 'good',
  warning: 'warn',
  error: 'bad',
  stale: 'silent',
  lost: 'lost',
};

function Input({ name, topic, condition, value, age, limit }: InputReport): JSX.Element {
  const shown = condition === 'good' || condition === 'bad' ? JSON.stringify(value) : condition;
  const used = age === null || limit === 0 ? 0 : Math.min(1, age / limit);
  return (
    <Row tone={INPUT_TONES[condition]} name={name} value={shown}>
      <span class="bar" title={topic}>
        <span style={{ width: `${used * 100}%` }} />
      </span>
      <span class="age">
        {age === null ? 'never' : `${(age / 1000).toFixed(2)} s`}{' '}
        {limit > 0 ? `of ${formatDuration(limit)}` : '(no limit)'}
      </span>
    </Row>
  );
}

export function Inputs({ snapshot }: Props): JSX.Element {
  return (
    <Panel title="Inputs" aside="age against its limit">
      {snapshot ? (
        <ul>
          {snapshot.inputs.map((input) => (
            <Input key={input.name} {...input} />
          ))}
        </ul>
      ) : (
        LOST
      )}
    </Panel>
  );
}

function Server({ name, state, answering }: Nav2Report['servers'][number]): JSX.Element {
  if (!answering)
    return <Row tone="silent" name={name} value={state === 'absent' ? state : 'no answer'} />;
  return (
    <Row
      tone={state === 'active' ? 'good' : state.endsWith('ing') ? 'busy' : 'idle'}
      name={name}
      value={state}
    />
  );
}

export function Nav2({ snapshot }: Props): JSX.Element {
  if (!snapshot) return <Panel title="Nav2">{LOST}</Panel>;
  const { mode, servers, goals } = snapshot.nav2;
  return (
    <Panel title="Nav2" aside={`lifecycle mode: ${mode}`}>
      <ul>
        {servers.map((server) => (
          <Server key={server.name} {...server} />
        ))}
      </ul>
      <p class="goals">
        {goals.length === 0 ? 'No live goal' : 'Live goals'}
        {goals.map(({ action, count }) => (
          <span key={action} class="chip">
            {count > 1 ? `${action} × ${count}` : action}
          </span>
        ))}
      </p>
    </Panel>
  );
}

export function Replicas({ snapshot }: Props): JSX.Element {
  if (!snapshot) return <Panel title="Replicas">{LOST}</Panel>;
  return (
    <Panel title="Replicas" aside={snapshot.replicas.length < 2 && 'no standby'}>
      <ul>
        {snapshot.replicas.map(({ node, leading, priority }) => (
          <Row
            tone={leading ? 'good' : 'idle'}
            name={node}
            value={`${leading ? 'leading' : 'standby'}, priority ${priority}`}
          />
        ))}
      </ul>
    </Panel>
  );
}

export function WatchList({
  title,
  list,
  none,
}: {
  title: string;
  list: Watched[];
  none: string;
}): JSX.Element {
  const fine = list.filter(({ level }) => level === 'ok');
  const troubled = list.filter(({ level }) => level !== 'ok');
  return (
    <Panel title={title} aside={list.length > 0 && `${fine.length} of ${list.length} fine`}>
      {list.length === 0 && <Empty>{none}</Empty>}
      <ul>
        {[...troubled, ...fine].map(({ name, level, message }) => (
          <Row key={name} tone={WATCHED_TONES[level]} name={name} value={level}>
            {level !== 'ok' && message}
          </Row>
        ))}
      </ul>
    </Panel>
  );
}
