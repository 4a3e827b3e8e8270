import type { Message } from './message.js';

/** A message as plain text. Each channel escapes it in its own way. */
export interface Words {
  headline: string;
  paragraphs: string[];
  /** Into the console, where the deployment has an address. */
  link: string | undefined;
}

/** `length` counts what `escape` makes of it, and no escape is cut in two. */
export function clipped(text: string, length: number, escape = (part: string): string => part): string {
  if (escape(text).length <= length) return escape(text);
  let kept = '';
  for (const character of text) {
    if (kept.length + escape(character).length >= length) break;
    kept += escape(character);
  }
  return `${kept}…`;
}

function listed(packIds: string[], most: number): string {
  const more = packIds.length > most ? `, and ${packIds.length - most} more` : '';
  return packIds.slice(0, most).join(', ') + more;
}

export function wordsOf(
  { notifications, tenantName, packName }: Message,
  publicUrl: string | undefined,
  mostPacks = 100,
): Words {
  const [{ type, data: worst }] = notifications;
  const packIds = [...new Set(notifications.map(({ data }) => data.packId))];
  const isStorm = notifications.length > 1;
  const pack = packName ? `${worst.packId} (${packName})` : worst.packId;
  const kind = worst.kind.replace(/[A-Z]+/g, (word) =>
    ['BMS', 'SOC', 'SOH'].includes(word) ? word : word.toLowerCase(),
  );
  const what = `${packIds.length > 1 ? `${packIds.length} packs` : pack}: ${kind.replaceAll('_', ' ')}`;
  const view = type === 'channel.test' || isStorm ? 'alerts' : `alerts/${worst.id}`;
  return {
    headline:
      type === 'channel.test'
        ? `A test from ${tenantName} on Packwatch`
        : `[${worst.severity}${type === 'alert.unacknowledged' ? ', not acknowledged' : ''}] ${what}`,
    paragraphs: isStorm
      ? [`${notifications.length} alerts, on ${listed(packIds, mostPacks)}.`, `On ${pack}: ${worst.message}`]
      : [worst.message],
    link: publicUrl && `${publicUrl}/#/${view}?tenant=${encodeURIComponent(tenantName)}`,
  };
}
