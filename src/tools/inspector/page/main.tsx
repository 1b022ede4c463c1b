import './validLanguage.js';
import { render, type JSX } from 'preact';
import type { Replay, Session } from '../view.js';
import { Dashboard } from './Dashboard.js';
import { fetchJson } from './fetchJson.js';
import { ReplayPage } from './ReplayPage.js';
import { ResultPage } from './ResultPage.js';
import { useLiveView } from './useLiveView.js';

const incident = new URLSearchParams(location.search).get('incident');
const [session, chart, chosen] = await Promise.all([
  fetch('session.json').then((response) => response.json() as Promise<Session>),
  fetch('statechart.svg').then((response) => response.text()),
  incident === null ? null : fetchJson<Replay>('incident.json', { name: incident }),
]);
const shared = { chart, stately: session.stately };

function LivePage(): JSX.Element {
  return <Dashboard {...shared} view={useLiveView()} />;
}

function Page(): JSX.Element {
  if (session.result) return <ResultPage result={session.result} />;
  const back = <a href="./">{session.replay ? 'Back' : 'Back to the live view'}</a>;
  if (typeof chosen === 'string')
    return (
      <p class="panel" role="alert">
        This incident cannot be opened: {chosen}. {back}
      </p>
    );
  if (chosen) return <ReplayPage {...shared} replay={chosen} back={back} />;
  return session.replay ? <ReplayPage {...shared} replay={session.replay} /> : <LivePage />;
}

render(<Page />, document.body);
