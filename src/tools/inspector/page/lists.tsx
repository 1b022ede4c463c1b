import type { JSX } from 'preact';
import type { InputReport, Nav2Report, Snapshot } from '../../../formats/telemetry.js';
import {
  describeCondition,
  describeReaction,
  describeValue,
  hasPlainValue,
} from '../../status/describeRule.js';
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

function toneOfRule({ condition, reaction, mutedBy }: InputReport): Tone {
  if (mutedBy) return 'idle';
  const tone = INPUT_TONES[condition];
  return reaction !== 'stop' && (tone === 'bad' || tone === 'silent') ? 'warn' : tone;
}

function Age({ topic, age, limit, ifSilent }: InputReport): JSX.Element {
  const hasLimit = limit > 0 && ifSilent !== 'ok';
  const unlimited = ifSilent === 'ok' ? '(may be silent)' : '(no limit)';
  const used = age !== null && hasLimit ? Math.min(1, age / limit) : 0;
  return (
    <>
      <span class="bar" title={topic}>
        <span style={{ width: `${used * 100}%` }} />
      </span>
      <span class="age">
        {age === null ? 'never' : `${(age / 1000).toFixed(2)} s`}{' '}
        {hasLimit ? `of ${formatDuration(limit)}` : unlimited}
      </span>
    </>
  );
}

function Rule(rule: InputReport): JSX.Element {
  const { name, topic, condition, age, mutedBy, advice } = rule;
  const value = describeValue(rule);
  const isJudged = condition === 'good' || condition === 'bad';
  const isShort = isJudged && !mutedBy && value !== '' && hasPlainValue(rule);
  const hasAge = topic !== '' && (condition !== 'ignored' || age !== null);
  return (
    <Row
      tone={toneOfRule(rule)}
      name={name}
      note={describeReaction(rule)}
      value={isShort ? value : mutedBy ? 'muted' : condition}
    >
      {(hasAge || value || mutedBy) && (
        <>
          {hasAge && <Age {...rule} />}
          {value && !hasPlainValue(rule) && <span class="read">{value}</span>}
          {mutedBy && <span class="read">{describeCondition(rule)}</span>}
          {advice && <span class="read">{advice}</span>}
        </>
      )}
    </Row>
  );
}

export function Rules({ snapshot }: Props): JSX.Element {
  if (!snapshot) return <Panel title="Rules">{LOST}</Panel>;
  return (
    <Panel title="Rules" aside="age against its limit">
      <ul>
        {snapshot.inputs.map((rule) => (
          <Rule key={rule.name} {...rule} />
        ))}
      </ul>
    </Panel>
  );
}

function Server({ name, state, answering }: Nav2Report['servers'][number]): JSX.Element {
  if (!answering)
    return <Row tone="silent" name={name} value={state === 'absent' ? state : 'no answer'} />;
  if (state === 'active') return <Row tone="good" name={name} value={state} />;
  return <Row tone={state.endsWith('ing') ? 'busy' : 'idle'} name={name} value={state} />;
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
        {snapshot.replicas.map(({ node, leading, priority, hasOtherRules }) => {
          const tone = leading ? 'good' : 'idle';
          return (
            <Row
              tone={hasOtherRules ? 'warn' : tone}
              name={node}
              note={`priority ${priority}`}
              value={leading ? 'leading' : 'standby'}
            >
              {hasOtherRules && "Its rules differ from the leader's."}
            </Row>
          );
        })}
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
