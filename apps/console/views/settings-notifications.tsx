import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import {
  AlertKind,
  ChannelType,
  CreateChannelDocument,
  DeleteChannelDocument,
  EnableChannelDocument,
  NotificationsDocument,
  RedeliverDocument,
  Severity,
} from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { dateTime, words } from '../format';
import { Action, Choice, Form, TextField } from '../parts/form';
import { choiceOf, filled, textOf, type Values } from '../parts/form-values';
import { Loaded } from '../parts/loaded';
import { Card, Table } from '../parts/marks';
import { linkTo } from '../route';

const REFRESH_MS = 10_000;

export function NotificationSettings(): JSX.Element {
  const result = useQuery(NotificationsDocument, {}, REFRESH_MS);
  const [secret, setSecret] = useState<string | null>(null);
  const create = async (values: Values): Promise<void> => {
    const [kind, fleetId] = [choiceOf(AlertKind, values.kind), textOf(values.fleetId)];
    const { createChannel } = await graphql(CreateChannelDocument, {
      input: {
        type: filled(choiceOf(ChannelType, values.type), 'type'),
        target: filled(textOf(values.target), 'URL or address'),
        minSeverity: filled(choiceOf(Severity, values.minSeverity), 'severity'),
        kinds: kind ? [kind] : [],
        fleetIds: fleetId ? [fleetId] : [],
      },
    });
    setSecret(createChannel.secret);
    result.reload();
  };
  return (
    <Loaded result={result}>
      {({ fleets, channels, deliveries }) => (
        <>
          <Card title="Add a channel">
            <Form action="Add channel" onSubmit={create}>
              <Choice label="Type" name="type" options={Object.values(ChannelType)} />
              <TextField label="URL or address" name="target" required />
              <Choice
                label="From severity"
                name="minSeverity"
                options={Object.values(Severity)}
                initial={Severity.WARNING}
              />
              <Choice label="Kind" name="kind" options={Object.values(AlertKind)} blank="All" />
              <Choice label="Fleet" name="fleetId" options={fleets.map(({ id }) => id)} blank="All" />
            </Form>
            {secret && (
              <div role="status">
                <p>Check signatures with this secret. It is not shown again.</p>
                <pre>{secret}</pre>
              </div>
            )}
          </Card>
          <Card title="Channels">
            {channels.length === 0 ? (
              <p class="quiet">There is none, so nobody is notified.</p>
            ) : (
              <Table heads={['Type', 'Target', 'Gets', '']}>
                {channels.map(({ id, type, target, minSeverity, kinds, fleetIds, enabled, disabledReason }) => (
                  <tr key={id}>
                    <td>{words(type)}</td>
                    <td class="wrap">{target}</td>
                    <td class="wrap">
                      {enabled ? (
                        [`From ${minSeverity.toLowerCase()}`, ...kinds.map(words), ...fleetIds].join(', ')
                      ) : disabledReason ? (
                        <span class="error">✕ Turned off. {disabledReason}</span>
                      ) : (
                        'Paused'
                      )}
                    </td>
                    <td>
                      <Action
                        onClick={() => graphql(EnableChannelDocument, { id, enabled: !enabled }).then(result.reload)}
                      >
                        {enabled ? 'Pause' : 'Resume'}
                      </Action>{' '}
                      <Action onClick={() => graphql(DeleteChannelDocument, { id }).then(result.reload)}>Delete</Action>
                    </td>
                  </tr>
                ))}
              </Table>
            )}
          </Card>
          <Card title="Latest deliveries">
            {deliveries.length === 0 ? (
              <p class="quiet">None yet.</p>
            ) : (
              <Table heads={['When', 'To', 'Status', 'Attempts', '']}>
                {deliveries.map(({ id, channelId, alertId, status, createdAt, attempts }) => (
                  <tr key={id}>
                    <td>
                      <a href={linkTo('alerts', alertId)}>{dateTime(createdAt)}</a>
                    </td>
                    <td class="wrap">{channels.find((channel) => channel.id === channelId)?.target}</td>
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
