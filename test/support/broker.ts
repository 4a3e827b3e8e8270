import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { distinctPorts } from './ports.js';
import { Child, expectSoon } from './processes.js';
import { findProgram } from './programs.js';
import { beforeRemoval, scratchDir } from './scratch.js';
import { written } from './stories.js';

export const LOGIN = { username: 'reader', password: 'hunter2:/@' };

/** A Mosquitto on loopback. `open` takes anyone, and the other listeners want the login. */
export class Broker {
  directory = scratchDir();

  async configure(...settings) {
    const file = (name) => join(this.directory, name);
    const subject = ['-subj', '/CN=broker', '-addext', 'subjectAltName=DNS:localhost', '-nodes', '-days', '2'];
    const kind = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1'];
    execFileSync('openssl', ['req', '-x509', ...kind, ...subject, '-keyout', file('key'), '-out', file('cert')], {
      stdio: 'pipe',
    });
    execFileSync(findProgram('mosquitto_passwd'), ['-c', '-b', file('logins'), LOGIN.username, LOGIN.password]);
    [this.certificate, this.key] = ['cert', 'key'].map((name) => readFileSync(file(name), 'utf8'));
    const login = `password_file ${file('logins')}`;
    const tls = [`certfile ${file('cert')}`, `keyfile ${file('key')}`];
    const listeners = {
      open: ['mqtt', 'allow_anonymous true'],
      tcp: ['mqtt', login],
      tls: ['mqtts', login, ...tls],
      mutual: ['mqtts', 'allow_anonymous true', ...tls, `cafile ${file('cert')}`, 'require_certificate true'],
      ws: ['ws', login, 'protocol websockets', 'socket_domain ipv4'],
      wss: ['wss', login, 'protocol websockets', 'socket_domain ipv4', ...tls],
    };
    const lines = [
      'per_listener_settings true',
      `user ${userInfo().username}`,
      'max_queued_messages 0',
      'set_tcp_nodelay true',
      ...settings,
    ];
    this.urls = {};
    const ports = await distinctPorts(Object.keys(listeners).length);
    for (const [name, [scheme, ...own]] of Object.entries(listeners)) {
      const port = ports.pop();
      this.urls[name] = `${scheme}://localhost:${port}`;
      lines.push(`listener ${port} 127.0.0.1`, ...own);
    }
    written(file('mosquitto.conf'), `${lines.join('\n')}\n`);
    return this;
  }

  async start() {
    this.child = new Child(findProgram('mosquitto'), ['-c', 'mosquitto.conf'], { cwd: this.directory });
    await expectSoon(() => expect(this.child.stderr).toContain('running'));
    const client = (this.client = await connectAsync(this.urls.open.replace('localhost', '127.0.0.1'), {
      reconnectPeriod: 0,
    }));
    client.on('error', () => undefined).stream.setNoDelay();
    beforeRemoval(() => client.endAsync(true));
    return this;
  }

  /** Mosquitto's `autosave_on_changes` does not count messages that are in flight. */
  async save() {
    const logged = this.child.stderr;
    this.child.process.kill('SIGUSR1');
    await expectSoon(() => expect(this.child.stderr.slice(logged.length)).toContain('Saving in-memory database'));
    // It has one thread, so it answers only once the file is written.
    await this.publish([['elsewhere', '']]);
  }

  /** With QoS 1, resolves once the broker has them all. */
  async publish(messages, options = { qos: 1 }) {
    for (let from = 0; from < messages.length; from += 15)
      await Promise.all(
        messages.slice(from, from + 15).map(([topic, payload]) => this.client.publishAsync(topic, payload, options)),
      );
  }
}

export const startBroker = async (...settings) => (await new Broker().configure(...settings)).start();
