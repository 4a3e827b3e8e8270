import { createTransport } from 'nodemailer';
import type { Config } from '#config/config.js';
import type { ClaimedDelivery } from './outbox.js';

const TIMEOUT_MS = 10_000;

export async function sendEmail(
  { id, payload: { data: alert }, target }: ClaimedDelivery,
  { smtp, publicUrl }: Config,
): Promise<void> {
  if (!smtp) throw new Error('This deployment has no SMTP_URL.');
  const link = publicUrl ? `\n\n${publicUrl.replace(/\/$/, '')}/#/alerts/${alert.id}` : '';
  const transport = createTransport({
    url: smtp.url,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  await transport.sendMail({
    from: smtp.from,
    to: target,
    // The same id on a retry lets the receiving side drop a double.
    messageId: `<${id}@packwatch.invalid>`,
    subject: `[${alert.severity}] ${alert.packId}: ${alert.kind.toLowerCase().replaceAll('_', ' ')}`,
    text: `Pack ${alert.packId}\n\n${alert.message}${link}\n`,
  });
}
