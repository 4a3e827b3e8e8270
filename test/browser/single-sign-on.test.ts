import { freePort } from '#database/embedded/embedded-postgres.js';
import { click, regionOf, shows, visit } from '../support/browser.js';
import { SingleProcess } from '../support/deployment.js';
import { invite, Visitor } from '../support/people.js';
import { providerSettings, startProvider } from '../support/provider.js';

let deployment, tenant, issuer, beforeProvider;
beforeAll(async () => {
  // By name, so that it is another site than Packwatch, as a real one is.
  issuer = `http://localhost:${await freePort()}`;
  deployment = await new SingleProcess(providerSettings(issuer)).start();
  tenant = await deployment.tenant();
  beforeProvider = await new Visitor(deployment).post('/auth/sso');
  await startProvider(issuer, `${deployment.apiUrl}/auth/sso/callback`);
});

async function signOn(login, url = `${deployment.apiUrl}/`) {
  const page = await visit(url, { alsoAt: issuer });
  await click(page, 'Use single sign-on');
  await page.locator('[name=login]').fill(login);
  await page.locator('[name=password]').fill('any');
  await click(page, 'Sign-in');
  await click(page, 'Continue');
  return page;
}
const isRefused = async (page, reason) => shows((await page).getByRole('alert'), reason);

test('a provider that is away is said to be, and is asked again', () =>
  expect(beforeProvider).toMatchObject({
    status: 503,
    body: { detail: expect.stringContaining('cannot be reached') },
  }));

test('an invited person signs on by their verified address, and comes back to their view', async () => {
  await invite(tenant, 'invited@example.test', 'MANAGER');
  const page = await signOn('Invited@example.test', `${deployment.apiUrl}/#/account`);
  await shows(regionOf(page, 'Preferences'), /signed in as invited@example.test/);
  await shows(page.getByRole('banner'), /manager/);
  // Another account at the provider, which has come by the same address.
  await isRefused(signOn('invited@example.test again'), /has no access here/);
});

test('an address that the provider has not verified needs the link, and a link is not for another address', async () => {
  const { link } = await invite(tenant, 'linked@example.test', 'OPERATOR');
  await isRefused(signOn('linked@example.test unverified'), /has no access here/);
  await isRefused(signOn('stranger@example.test', link), /another e-mail address/);
  await regionOf(await signOn('linked@example.test unverified', link), 'Send your first sample').waitFor();
  await regionOf(await signOn('linked@example.test unverified'), 'Send your first sample').waitFor();
});

test('an answer that this browser did not ask for signs nobody in', async () => {
  const page = await visit(`${deployment.apiUrl}/auth/sso/callback?code=any&state=any`);
  await isRefused(page, /was not completed/);
  expect(await page.context().cookies()).toEqual([]);
});
