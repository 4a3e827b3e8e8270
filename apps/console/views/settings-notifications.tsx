import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import {
  DeleteChannelDocument,
  NotificationsDocument,
  RedeliverDocument,
  TestChannelDocument,
  UpdateChannelDocument,
  type ChannelRowFragment,
} from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { dateTime, inOwnTerms, words } from '../format';
import { Action } from '../parts/form';
import { Loaded } from '../parts/loaded';
import { Card, Table } from '../parts/marks';
import { linkTo } from '../route';
import { ChannelChange, ChannelForm } from './channel-form';

const REFRESH_MS = 10_000;

const nameOf = (channel?: ChannelRowFragment): string | undefined => channel?.name ?? channel?.target;

async function test(id: string): Promise<void> {
  const { error } = (await graphql(TestChannelDocument, { id })).testChannel;
  if (error) throw new Error(error);
}

function Channel({
  channel,
  lastError,
  allFleetIds,
  onChange,
}: {
  channel: ChannelRowFragment;
  lastError?: string | null;
  allFleetIds: string[];
  onChange: () => void;
}): JSX.Element {
  const [isChanging, setChanging] = useState(false);
  const {
    id,
    type,
    name,
    target,
    minSeverity,
    kinds,
    fleetIds,
    enabled,
    disabledReason,
    escalateAfterMinutes: minutes,
  } = channel;
  const gets =
    minutes === null ? `From ${minSeverity.toLowerCase()}` : `Critical, and not acknowledged for ${minutes} min`;
  const remove = async (): Promise<unknown> =>
    confirm(`Delete the channel ${nameOf(channel)}?`) && graphql(DeleteChannelDocument, { id });
  return (
    <li>
      <div>
        <strong>{name ?? words(type)}</strong> {name && `${words(type)}, `}
        {target}
        <br />
        {disabledReason ? (
          <span class="error">✕ Turned off. {inOwnTerms(disabledReason)}</span>
        ) : (
          <span class="quiet">{enabled ? [gets, ...kinds.map(words), ...fleetIds].join(', ') : 'Paused'}</span>
        )}
        {enabled && lastError && <p class="error">✕ Its latest delivery failed. {lastError}</p>}
      </div>
      <Action done="Sent." onClick={() => test(id)}>
        Test
      </Action>
      <Action onClick={() => graphql(UpdateChannelDocument, { id, input: { enabled: !enabled } }).then(onChange)}>
        {enabled ? 'Pause' : 'Resume'}
      </Action>
      <Action onClick={() => remove().then(onChange)}>Delete</Action>
      <button aria-expanded={isChanging} onClick={() => setChanging(!isChanging)}>
        Change
      </button>
      {isChanging && (
        <section class="whole">
          <ChannelChange channel={channel} fleetIds={allFleetIds} onSaved={() => (setChanging(false), onChange())} />
        </section>
      )}
    </li>
  );
}

export function NotificationSettings(): JSX.Element {
  const result = useQuery(NotificationsDocument, {}, REFRESH_MS);
  return (
    <Loaded result={result}>
      {({ fleets, channels, deliveries }) => (
        <>
          <ChannelForm fleetIds={fleets.map(({ id }) => id)} onSaved={result.reload} />
          <Card title="Channels">
            {channels.length === 0 ? (
              <p class="quiet">There is none, so nobody is notified.</p>
            ) : (
              <ul class="lines">
                {channels.map((channel) => (
                  <Channel
                    key={channel.id}
                    channel={channel}
                    lastError={
                      deliveries
                        .find(({ channelId, attempts }) => channelId === channel.id && attempts.length > 0)
                        ?.attempts.at(-1)?.error
                    }
                    allFleetIds={fleets.map(({ id }) => id)}
                    onChange={result.reload}
                  />
                ))}
              </ul>
            )}
          </Card>
          <Card title="Latest deliveries">
            {deliveries.length === 0 ? (
              <p class="quiet">None yet.</p>
            ) : (
              <Table heads={['When', 'Alert', 'To', 'Status', 'Attempts', '']}>
                {deliveries.map(({ id, channelId, alertId, packId, kind, status, createdAt, attempts }) => (
                  <tr key={id}>
                    <td>{dateTime(createdAt)}</td>
                    <td>
                      <a href={linkTo('alerts', alertId)}>
                        {packId} {words(kind)}
                      </a>
                    </td>
                    <td class="wrap">{nameOf(channels.find((channel) => channel.id === channelId))}</td>
                    <td class="wrap">
                      {words(status)} <span class="quiet">{attempts.at(-1)?.error}</span>
                    </td>
                    <td>{attempts.length}</td>
                    <td>
                      <Action onClick={() => graphql(RedeliverDocument, { id }).then(result.reload)}>Send again</Action>
                    </td>
                  </tr>
                ))}
              </Table>
            )}
          </Card>
        </>
      )}
    </Loaded>
  );
}
