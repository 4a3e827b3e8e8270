import { useEffect, useState } from 'preact/hooks';

const STORAGE_NAME = 'packwatch-key';
const changes = new EventTarget();

/** The key lasts as long as the tab. */
export const currentKey = (): string | null => sessionStorage.getItem(STORAGE_NAME);

export function signIn(key: string): void {
  sessionStorage.setItem(STORAGE_NAME, key);
  changes.dispatchEvent(new Event('change'));
}

export function signOut(): void {
  sessionStorage.removeItem(STORAGE_NAME);
  changes.dispatchEvent(new Event('change'));
}

export function useKey(): string | null {
  const [key, setKey] = useState(currentKey);
  useEffect(() => {
    const follow = (): void => setKey(currentKey());
    changes.addEventListener('change', follow);
    return () => changes.removeEventListener('change', follow);
  }, []);
  return key;
}
