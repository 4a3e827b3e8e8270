import { render, type JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { ViewerDocument, type Role } from './data/generated/operations';
import { signOut, useKey } from './data/session';
import { useQuery } from './data/use-query';
import { DeadChannels } from './parts/dead-channels';
import { Loaded } from './parts/loaded';
import { useRoute, type Route } from './route';
import './style.css';
import { Alerts } from './views/alerts';
import { Explorer } from './views/explorer';
import { Fleet } from './views/fleet';
import { Import } from './views/import';
import { Pack } from './views/pack';
import { Report } from './views/report';
import { Settings } from './views/settings';
import { SignIn } from './views/sign-in';
import { PackType, Types } from './views/types';

const SECTIONS = {
  fleet: 'Fleet',
  alerts: 'Alerts',
  types: 'Types',
  import: 'Import',
  settings: 'Settings',
  explorer: 'API',
};

function View({ route, role }: { route: Route; role: Role }): JSX.Element {
  const [section, id, page] = route.path;
  if (section === 'packs' && id)
    return page === 'report' ? <Report id={id} /> : <Pack key={id} id={id} route={route} />;
  if (section === 'alerts') return <Alerts chosenId={id} route={route} />;
  if (section === 'types') return id ? <PackType key={id} id={id} route={route} role={role} /> : <Types />;
  if (section === 'import') return <Import role={role} />;
  if (section === 'settings') return <Settings page={id ?? 'packs'} id={page} role={role} />;
  return section === 'explorer' ? <Explorer /> : <Fleet route={route} />;
}

function Console(): JSX.Element {
  const route = useRoute();
  const result = useQuery(ViewerDocument, {});
  const current = Object.entries(SECTIONS).find(([section]) => section === route.path[0]) ?? ['fleet', 'Fleet'];
  const title = route.path[0] === 'packs' ? route.path[1] : current[1];
  useEffect(() => void (document.title = `${title} · Packwatch`), [title]);
  return (
    <>
      <header>
        <strong>Packwatch</strong>
        <nav>
          {Object.entries(SECTIONS).map(([section, name]) => (
            <a key={section} href={`#/${section}`} aria-current={section === current[0] ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <span class="push quiet">
          {result.data && `${result.data.viewer.tenant.name} · ${result.data.viewer.role.toLowerCase()}`}
        </span>
        <button onClick={signOut}>Sign out</button>
      </header>
      <main>
        {result.data?.viewer.role === 'ADMIN' && <DeadChannels />}
        <Loaded result={result}>{({ viewer }) => <View route={route} role={viewer.role} />}</Loaded>
      </main>
    </>
  );
}

const App = (): JSX.Element => (useKey() ? <Console /> : <SignIn />);

render(<App />, document.getElementById('app') ?? document.body);
