import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { useQuery } from '../data/use-query';
import { dateTime, words } from '../format';
import { Action, Choice, Form, TextField, type Values } from '../parts/form';
import { Loaded } from '../parts/loaded';
import { Card, Table } from '../parts/marks';
import { linkTo } from '../route';

interface Data {
  fleets: { id: string }[];
  kinds: { enumValues: { name: string }[] };
  channels: {
    id: string;
    type: string;
    target: string;
    minSeverity: string;
    kinds: string[];
    fleetIds: string[];
    enabled: boolean;
  }[];
  deliveries: {
    id: string;
    channelId: string;
    alertId: string;
    status: string;
    createdAt: string;
    attempts: { error: string | null }[];
  }[];
}

const QUERY = `{ fleets { id } kinds: __type(name: "AlertKind") { enumValues { name } } channels { id type target minSeverity kinds fleetIds enabled }
  deliveries(first: 20) { id channelId alertId status createdAt attempts { error } } }`;
const REFRESH_MS = 10_000;

export function NotificationSettings(): JSX.Element {
  const result = useQuery<Data>(QUERY, {}, REFRESH_MS);
  const [secret, setSecret] = useState<string | null>(null);
  const create = async ({ kind, fleetId, ...values }: Values): Promise<void> => {
    const input = { ...values, kinds: kind ? [kind] : [], fleetIds: fleetId ? [fleetId] : [] };
    setSecret(
      (
        await graphql<{ createChannel: { secret: string | null } }>(
          'mutation ($input: ChannelInput!) { createChannel(input: $input) { secret } }',
          { input },
        )
      ).createChannel.secret,
    );
    result.reload();
  };
  const mutate = (field: string, id: string) => (): Promise<void> =>
    graphql(`mutation ($id: ID!) { ${field} }`, { id }).then(result.reload);
  return (
    <Loaded result={result}>
      {({ fleets, kinds, channels, deliveries }) => (
        <>
          <Card title="Add a channel">
            <Form action="Add channel" onSubmit={create}>
              <Choice label="Type" name="type" options={['WEBHOOK', 'EMAIL']} />
              <TextField label="URL or address" name="target" required />
              <Choice
                label="From severity"
                name="minSeverity"
                options={['INFO', 'WARNING', 'CRITICAL']}
                initial="WARNING"
              />
              <Choice label="Kind" name="kind" options={kinds.enumValues.map(({ name }) => name)} blank="All" />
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
                {channels.map(({ id, type, target, minSeverity, kinds: chosen, fleetIds, enabled }) => (
                  <tr key={id}>
                    <td>{words(type)}</td>
                    <td class="wrap">{target}</td>
                    <td class="wrap">
                      {enabled
                        ? [`From ${minSeverity.toLowerCase()}`, ...chosen.map(words), ...fleetIds].join(', ')
                        : 'Paused'}
                    </td>
                    <td>
                      <Action onClick={mutate(`updateChannel(id: $id, input: { enabled: ${!enabled} }) { id }`, id)}>
                        {enabled ? 'Pause' : 'Resume'}
                      </Action>{' '}
                      <Action onClick={mutate('deleteChannel(id: $id)', id)}>Delete</Action>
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
                      <Action onClick={mutate('redeliver(id: $id) { id }', id)}>Send again</Action>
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
