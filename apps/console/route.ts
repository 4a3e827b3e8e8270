import { useEffect, useState } from 'preact/hooks';

export interface Route {
  path: (string | undefined)[];
  query: URLSearchParams;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function currentRoute(): Route {
  const [path, query] = location.hash.replace(/^#\/?/, '').split('?');
  return { path: path.split('/').filter(Boolean).map(decoded), query: new URLSearchParams(query) };
}

/** At once, where `hashchange` would come a moment later. */
export function replaceView(hash: string): void {
  history.replaceState(null, '', hash);
  dispatchEvent(new Event('hashchange'));
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    addEventListener('hashchange', follow);
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}

export const linkTo = (...path: string[]): string => `#/${path.map(encodeURIComponent).join('/')}`;

/** The same view with other parameters; an empty one is dropped. */
export function withQuery(route: Route, changes: Record<string, string | null>, path = route.path): string {
  const query = new URLSearchParams(route.query);
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  return linkTo(...path.filter((part) => part !== undefined)) + (query.size > 0 ? `?${query.toString()}` : '');
}
