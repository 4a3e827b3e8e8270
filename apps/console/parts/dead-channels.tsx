import type { JSX } from 'preact';
import { DeadChannelsDocument } from '../data/generated/operations';
import { useQuery } from '../data/use-query';

const REFRESH_MS = 30_000;

/** On every page of an admin, since nothing else says that people are no longer being paged. */
export function DeadChannels(): JSX.Element | null {
  const count = useQuery(DeadChannelsDocument, {}, REFRESH_MS).data?.channels.filter(
    (channel) => channel.disabledReason,
  ).length;
  return count ? (
    <p class="notice error screen-only">
      ✕ {count === 1 ? 'A notification channel was' : `${count} notification channels were`} turned off, because the
      receiver is gone. <a href="#/settings/notifications">See the channels</a>
    </p>
  ) : null;
}
