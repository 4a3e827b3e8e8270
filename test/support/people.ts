import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import { succeeds } from './processes.js';

export const PASSWORD = 'a long enough password';

/** A client that keeps its cookie, as a browser does. */
export class Visitor {
  cookie = '';

  constructor(deployment) {
    this.url = deployment.apiUrl;
  }

  async post(path, body = {}, headers = {}) {
    const response = await fetch(this.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', cookie: this.cookie, ...headers },
      body: JSON.stringify(body),
    });
    this.cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.cookie;
    return { status: response.status, headers: response.headers, body: JSON.parse(await response.text()) };
  }

  signIn(email, password = PASSWORD, headers = {}) {
    return this.post('/auth/sign-in', { email, password }, headers);
  }

  join(link, password = PASSWORD) {
    return this.post('/auth/join', { token: link.trim().split('/').at(-1), password });
  }

  ask(query, headers) {
    return this.post('/graphql', { query }, headers);
  }

  async query(query, headers) {
    const { data, errors } = (await this.ask(query, headers)).body;
    if (errors) throw new Error(errors[0].message);
    return data;
  }

  /** Resolves with the first answer, and the promise of the code with which the socket closes. */
  overSocket(query, headers = {}, connectionParams = {}) {
    const { cookie } = this;
    const client = createClient({
      url: `${this.url.replace('http', 'ws')}/graphql`,
      webSocketImpl: class extends WebSocket {
        constructor(url, protocol) {
          super(url, protocol, { headers: { cookie, ...headers } });
        }
      },
      lazy: false,
      onNonLazyError: () => undefined,
      retryAttempts: 0,
      connectionParams,
    });
    const closed = new Promise((resolve) => client.on('closed', ({ code }) => resolve(code)));
    return new Promise((resolve) =>
      client.subscribe(
        { query },
        { next: ({ data }) => resolve({ data, closed }), error: () => resolve({ closed }), complete: () => undefined },
      ),
    );
  }
}

export const addUser = ({ deployment, name }, email, role, password = PASSWORD) =>
  succeeds(
    ['user', 'create', email, '--tenant', name, '--role', role, '--password-stdin', '--data-dir', deployment.dataDir],
    {
      env: deployment.env,
      input: `${password}\n`,
    },
  );

export const invite = async (tenant, email, role) =>
  (
    await tenant.query(
      'mutation ($email: String!, $role: Role!) { invitePerson(email: $email, role: $role) { link mailed person { id } } }',
      {
        email,
        role,
      },
    )
  ).invitePerson;

/** Invited, and signed in by the link. */
export async function joined(tenant, email, role, password) {
  const [{ link, person }, visitor] = [await invite(tenant, email, role), new Visitor(tenant.deployment)];
  expect((await visitor.join(link, password)).status).toBe(200);
  return Object.assign(visitor, person);
}
