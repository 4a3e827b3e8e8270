import { Webhook } from 'standardwebhooks';
import type { Config } from '#config/config.js';
import { sendMail } from '#config/mail.js';
import { pagerDutyEvent, pagerDutyTrigger, slackBody, teamsBody, type IncidentAction } from './bodies.js';
import type { Destination, Message } from './message.js';
import { postJson } from './post.js';
import { wordsOf } from './words.js';

const BODIES = { SLACK: slackBody, TEAMS: teamsBody, PAGERDUTY: pagerDutyTrigger };

function sendWebhook({ id, notifications, target, secret }: Message, config: Config): Promise<void> {
  const [first] = notifications;
  const body = JSON.stringify(
    notifications.length > 1
      ? { type: 'alert.storm', timestamp: first.timestamp, data: notifications.map(({ data }) => data) }
      : first,
  );
  const sentAt = new Date();
  return postJson(target, body, config.allowPrivateWebhooks, {
    'webhook-id': id,
    'webhook-timestamp': Math.floor(sentAt.getTime() / 1000),
    'webhook-signature': new Webhook(secret ?? '').sign(id, sentAt, body),
  });
}

function sendEmail(message: Message, config: Config): Promise<void> {
  const { headline, paragraphs, link } = wordsOf(message, config.publicUrl, Infinity);
  return sendMail(config, {
    to: message.target,
    // The same id on a retry lets the receiving side drop a double.
    messageId: `<${message.id}@packwatch.invalid>`,
    subject: headline,
    text: `${[headline, ...paragraphs, link ?? []].flat().join('\n\n')}\n`,
  });
}

export async function sendMessage(message: Message, config: Config): Promise<void> {
  if (message.type === 'WEBHOOK') return sendWebhook(message, config);
  if (message.type === 'EMAIL') return sendEmail(message, config);
  const body = BODIES[message.type](wordsOf(message, config.publicUrl), message);
  return postJson(message.target, JSON.stringify(body), config.allowPrivateWebhooks);
}

export const sendIncidentAction = (
  incident: Destination & { id: string },
  action: IncidentAction,
  config: Config,
): Promise<void> =>
  postJson(incident.target, JSON.stringify(pagerDutyEvent(incident, action)), config.allowPrivateWebhooks);
