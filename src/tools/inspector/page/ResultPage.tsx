import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import {
  describeFaults,
  describeLength,
  describeMargin,
  inSeconds,
  summariseReplay,
} from '../../replay/replayWords.js';
import type { Episode, Judged, Margin, ReplayResult } from '../../replay/result.js';
import { Empty, Panel, Row, type Tone } from './parts.js';

const TONES = { stop: 'bad', hold: 'warn', slow: 'busy', report: 'idle' } as const;
/** From this share of its limit on, a figure is a near miss. */
const NEAR = 0.8;
const MOST_TICKS = 8;
const STEPS = [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600];

const percent = (share: number): string => `${Math.min(100, share * 100 || 0)}%`;

function ticksOf(duration: number): number[] {
  const least = duration / MOST_TICKS;
  const step = STEPS.find((each) => each >= least) ?? 3600 * Math.ceil(least / 3600);
  return Array.from({ length: Math.ceil(duration / step) }, (_, index) => index * step);
}

interface TimelineProps {
  result: ReplayResult;
  chosen: Episode | undefined;
  choose: (episode: Episode) => void;
}

/** One track for each root cause. */
function Timeline({ result: { episodes, duration }, chosen, choose }: TimelineProps): JSX.Element {
  const ticks = ticksOf(duration);
  const bar = (episode: Episode): JSX.Element => (
    <button
      class={TONES[episode.reaction]}
      style={{
        left: percent(episode.start / duration),
        width: percent((episode.end - episode.start) / duration),
      }}
      title={`${episode.reaction} at ${inSeconds(episode.start)}`}
      aria-pressed={episode === chosen}
      onClick={() => choose(episode)}
    />
  );
  return (
    <div class="tracks">
      {[...new Set(episodes.map(({ cause }) => cause))].map((cause) => (
        <>
          <span class="name">{cause}</span>
          <div class="track">{episodes.filter((episode) => episode.cause === cause).map(bar)}</div>
        </>
      ))}
      <span />
      <div class="seconds">
        {ticks.map((tick) => (
          <span style={{ left: percent(tick / duration) }}>{tick} s</span>
        ))}
      </div>
    </div>
  );
}

function EpisodeRow({ episode }: { episode: Episode }): JSX.Element {
  const { reaction, cause, text, start } = episode;
  return (
    <Row
      tone={TONES[reaction]}
      name={`${reaction} at ${inSeconds(start)}`}
      note={cause}
      value={describeLength(episode)}
    >
      {text}
    </Row>
  );
}

const shareOf = ({ of, worst, limit }: Margin): number =>
  limit === null ? 0 : of === 'rate' ? limit / worst : worst / limit;

function JudgedRow({ judged }: { judged: Judged }): JSX.Element {
  const { name, type, topic, faults, margins } = judged;
  const unlessFaulty: Tone = margins.some((it) => shareOf(it) >= NEAR) ? 'warn' : 'good';
  return (
    <Row
      tone={faults > 0 ? 'bad' : unlessFaulty}
      name={name}
      note={`${type} ${topic && `on ${topic}`}`}
      value={describeFaults(judged)}
    >
      {margins.map((margin) => (
        <p class="margin">
          <span class="bar">
            <span style={{ width: percent(shareOf(margin)) }} />
          </span>
          {describeMargin(margin)}
        </p>
      ))}
    </Row>
  );
}

/** What `replay` found on a bag. */
export function ResultPage({ result }: { result: ReplayResult }): JSX.Element {
  const { bag, episodes, judged, leftOut, caveats } = result;
  const [chosen, choose] = useState(episodes.find(({ reaction }) => reaction === 'stop'));
  const legend = Object.entries(TONES).map(([word, tone]) => (
    <span class={`key ${tone}`}>{word}</span>
  ));
  return (
    <main id="result">
      <header class="panel">
        <h1>Replay of {bag}</h1>
        <p>{summariseReplay(result).join(' ')}</p>
        {caveats.map((caveat) => (
          <Empty>{caveat}.</Empty>
        ))}
      </header>
      <Panel title="Timeline" aside={legend}>
        {episodes.length === 0 && <Empty>Nothing would have happened.</Empty>}
        <Timeline {...{ result, chosen, choose }} />
        <ul aria-live="polite">{chosen && <EpisodeRow episode={chosen} />}</ul>
      </Panel>
      <Panel title="Episodes">
        <ul>
          {episodes.map((episode) => (
            <EpisodeRow episode={episode} />
          ))}
        </ul>
      </Panel>
      <Panel title="How near each came">
        <ul>
          {judged.map((each) => (
            <JudgedRow judged={each} />
          ))}
          {leftOut.map(({ name, type, why }) => (
            <Row tone="lost" name={name} note={type} value="left out">
              {why}
            </Row>
          ))}
        </ul>
      </Panel>
    </main>
  );
}
