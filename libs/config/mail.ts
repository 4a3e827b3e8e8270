import { createTransport } from 'nodemailer';
import type { Config } from './config.js';

const TIMEOUT_MS = 10_000;

export async function sendMail(
  { smtp }: Config,
  mail: { to: string; subject: string; text: string; messageId?: string },
): Promise<void> {
  if (!smtp) throw new Error('This deployment has no SMTP_URL.');
  const transport = createTransport({
    url: smtp.url,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  await transport.sendMail({ from: smtp.from, ...mail });
}
