import type { ComponentChildren, JSX } from 'preact';
import type { Session, View } from '../view.js';
import { DemoPanel } from './DemoPanel.js';
import { EventLog } from './EventLog.js';
import { Headline } from './Headline.js';
import { HistoryChart } from './HistoryChart.js';
import { Nav2, Replicas, Rules, WatchList } from './lists.js';
import type { Playback } from './playback.js';
import { SpeedPlot } from './SpeedPlot.js';
import { Statechart } from './Statechart.js';
import { StatelyButton } from './StatelyButton.js';
import { Stops } from './Stops.js';

export interface DashboardProps {
  view: View;
  /** The statechart as SVG. */
  chart: string;
  stately: Session['stately'];
  playback?: Playback;
  children?: ComponentChildren;
}

export function Dashboard({
  view,
  chart,
  stately,
  playback,
  children,
}: DashboardProps): JSX.Element {
  const { link, now, events, scene } = view;
  const snapshot = link.type === 'live' ? link.snapshot : undefined;
  const transition = events.findLast((event) => event.type === 'transition' && event.time <= now);
  return (
    <>
      <Headline view={view} source={playback ? 'Replay' : scene ? 'Demo' : 'Live'} />
      {children}
      <main>
        <div class="wide">
          {scene && <DemoPanel scene={scene} />}
          <Statechart
            svg={chart}
            path={snapshot?.path}
            transition={snapshot && transition?.type === 'transition' ? transition : undefined}
          >
            {stately && <StatelyButton {...stately} snapshot={snapshot} />}
          </Statechart>
          <SpeedPlot view={view} playback={playback} />
          <Stops stops={view.stops} />
          <HistoryChart isLive={!playback} />
          <EventLog events={events} now={now} playback={playback} />
        </div>
        <div class="narrow">
          <Rules snapshot={snapshot} />
          <Nav2 snapshot={snapshot} />
          <Replicas snapshot={snapshot} />
          {!playback && (
            <WatchList title="Monitor checks" list={view.checks} none="No monitor is heard." />
          )}
          {!playback && <WatchList title="Guards" list={view.guards} none="No guard is heard." />}
        </div>
      </main>
    </>
  );
}
