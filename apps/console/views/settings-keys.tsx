import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { useQuery } from '../data/use-query';
import { dateTime, words } from '../format';
import { Action, Choice, Form, TextField, type Values } from '../parts/form';
import { Loaded } from '../parts/loaded';
import { Card, Table } from '../parts/marks';

interface Key {
  id: string;
  name: string;
  role: string;
  packId: string | null;
  createdAt: string;
  revokedAt: string | null;
}

export function KeySettings(): JSX.Element {
  const result = useQuery<{ keys: Key[] }>('{ keys(first: 1000) { id name role packId createdAt revokedAt } }');
  const [secret, setSecret] = useState('');
  const create = async (values: Values): Promise<void> => {
    const { createKey } = await graphql<{ createKey: { secret: string } }>(
      'mutation ($role: Role!, $name: String, $packId: ID) { createKey(role: $role, name: $name, packId: $packId) { secret } }',
      values,
    );
    setSecret(createKey.secret);
    result.reload();
  };
  const revoke = async ({ id, name }: Key): Promise<unknown> =>
    confirm(`Revoke the key "${name}"? This cannot be undone.`) &&
    graphql('mutation ($id: ID!) { revokeKey(id: $id) { id } }', { id });
  return (
    <>
      <Card title="Create a key">
        <Form action="Create key" onSubmit={create}>
          <TextField label="Name" name="name" required />
          <Choice label="Role" name="role" options={['INGEST', 'OPERATOR', 'MANAGER', 'ADMIN']} />
          <TextField label="Only for pack (ingest)" name="packId" />
        </Form>
        {secret && (
          <div role="status">
            <p>Copy it now: it is not shown again.</p>
            <pre>{secret}</pre>
          </div>
        )}
      </Card>
      <Card title="Keys">
        <Loaded result={result}>
          {({ keys }) => (
            <Table heads={['Name', 'Role', 'Pack', 'Created', '']}>
              {keys.map((key) => (
                <tr key={key.id}>
                  <td>{key.name}</td>
                  <td>{words(key.role)}</td>
                  <td>{key.packId}</td>
                  <td>{dateTime(key.createdAt)}</td>
                  <td>
                    {key.revokedAt ? (
                      `Revoked ${dateTime(key.revokedAt)}`
                    ) : (
                      <Action onClick={() => revoke(key).then(result.reload)}>Revoke</Action>
                    )}
                  </td>
                </tr>
              ))}
            </Table>
          )}
        </Loaded>
      </Card>
    </>
  );
}
