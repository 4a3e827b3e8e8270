import { useLayoutEffect, useState } from 'preact/hooks';

// Both last as long as the tab, so that two tabs can show two tenants. A person's session itself is a cookie.
const [KEY, TENANT] = ['packwatch-key', 'packwatch-tenant'];
const changes = new EventTarget();

export const currentKey = (): string | null => sessionStorage.getItem(KEY);
export const currentTenant = (): string | null => sessionStorage.getItem(TENANT);
export const keepTenant = (name: string): void => sessionStorage.setItem(TENANT, name);

/** As headers, or as a WebSocket's parameters. */
export function credentials(key = currentKey()): Record<string, string> {
  const tenant = currentTenant();
  return key ? { authorization: `Bearer ${key}` } : tenant ? { 'packwatch-tenant': encodeURIComponent(tenant) } : {};
}

/** Has the console ask anew who is there, and drop all that it shows. */
export const restart = (): void => void changes.dispatchEvent(new Event('change'));

let notice: string | undefined;

/** Why the console is no longer where it was. */
export const currentNotice = (): string | undefined => notice;

export function continueAs({ key, tenant, because }: { key?: string; tenant?: string | null; because?: string }): void {
  notice = because;
  for (const [name, value] of [
    [KEY, key],
    [TENANT, tenant],
  ] as const) {
    if (value) sessionStorage.setItem(name, value);
    else sessionStorage.removeItem(name);
  }
  restart();
}

export function useRestartCount(): number {
  const [count, setCount] = useState(0);
  useLayoutEffect(() => {
    const follow = (): void => setCount((before) => before + 1);
    changes.addEventListener('change', follow);
    return () => changes.removeEventListener('change', follow);
  }, []);
  return count;
}
