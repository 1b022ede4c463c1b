import './validLanguage.js';
import { render, type JSX } from 'preact';
import type { Session } from '../view.js';
import { Dashboard } from './Dashboard.js';
import { ReplayPage } from './ReplayPage.js';
import { useLiveView } from './useLiveView.js';

const [session, chart] = await Promise.all([
  fetch('session.json').then((response) => response.json() as Promise<Session>),
  fetch('statechart.svg').then((response) => response.text()),
]);
const shared = { chart, stately: session.stately };

function LivePage(): JSX.Element {
  return <Dashboard {...shared} view={useLiveView()} />;
}

render(
  session.replay ? <ReplayPage {...shared} replay={session.replay} /> : <LivePage />,
  document.body,
);
