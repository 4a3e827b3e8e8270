import type { JSX } from 'preact';
import type { Role } from '../data/generated/operations';
import { KeySettings } from './settings-keys';
import { NotificationSettings } from './settings-notifications';
import { PackSettings } from './settings-packs';
import { SourceSettings } from './sources';

const PAGES: { page: string; name: string; roles: Role[]; Content: (props: { id?: string }) => JSX.Element }[] = [
  { page: 'packs', name: 'Packs', roles: ['MANAGER', 'ADMIN'], Content: PackSettings },
  { page: 'sources', name: 'Sources', roles: ['ADMIN'], Content: SourceSettings },
  { page: 'keys', name: 'Keys', roles: ['ADMIN'], Content: KeySettings },
  { page: 'notifications', name: 'Notifications', roles: ['ADMIN'], Content: NotificationSettings },
];

export function Settings({ page, id, role }: { page: string; id?: string; role: Role }): JSX.Element {
  const chosen = PAGES.find((candidate) => candidate.page === page) ?? PAGES[0];
  return (
    <>
      <h1>Settings</h1>
      <nav aria-label="Settings">
        {PAGES.map((each) => (
          <a key={each.page} href={`#/settings/${each.page}`} aria-current={each === chosen ? 'page' : undefined}>
            {each.name}
          </a>
        ))}
      </nav>
      {chosen.roles.includes(role) ? (
        <chosen.Content id={id} />
      ) : (
        <p class="notice">This page needs a key with the role {chosen.roles.join(' or ').toLowerCase()}.</p>
      )}
    </>
  );
}
