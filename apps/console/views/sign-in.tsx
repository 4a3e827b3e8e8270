import type { JSX } from 'preact';
import { graphql } from '../data/api';
import { TryKeyDocument } from '../data/generated/operations';
import { signIn } from '../data/session';
import { Form } from '../parts/form';
import type { Values } from '../parts/form-values';

async function tryKey(values: Values): Promise<void> {
  const key = String(values.key).trim();
  if (!/^[!-~]+$/.test(key)) throw new Error('This is not a key: keys start with pw_.');
  await graphql(TryKeyDocument, {}, key);
  signIn(key);
}

export const SignIn = (): JSX.Element => (
  <main>
    <div class="card narrow">
      <h1>Packwatch</h1>
      <p class="quiet">Sign in with an operator, manager or admin key. It is kept until you close this tab.</p>
      <Form action="Sign in" onSubmit={tryKey}>
        <label>
          Key
          <input name="key" type="password" required autofocus autocomplete="current-password" />
        </label>
      </Form>
    </div>
  </main>
);
