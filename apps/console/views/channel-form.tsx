import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { AlertKind, ChannelType, CreateChannelDocument, Severity } from '../data/generated/operations';
import { Choice, Form, NumberField, TextField } from '../parts/form';
import { choiceOf, filled, numberOf, textOf, type Values } from '../parts/form-values';
import { Card, ShownOnce } from '../parts/marks';

const TARGETS: Record<ChannelType, [label: string, advice: string]> = {
  WEBHOOK: ['URL', 'It gets each alert as signed JSON.'],
  EMAIL: ['Address', 'The deployment needs a mail server.'],
  SLACK: ['Webhook URL', 'In your Slack app, turn on Incoming Webhooks, and add one to the channel.'],
  TEAMS: ['Webhook URL', 'In the channel, choose Workflows, and then "Send webhook alerts to a channel".'],
  PAGERDUTY: ['Integration key', 'Add an Events API v2 integration to the service.'],
};
const PAGERDUTY_EU = 'https://events.eu.pagerduty.com/v2/enqueue';

export function ChannelForm({ fleetIds, onAdded }: { fleetIds: string[]; onAdded: () => void }): JSX.Element {
  const [type, setType] = useState<ChannelType>('WEBHOOK');
  const [added, setAdded] = useState<{ secret: string | null; count: number }>({ secret: null, count: 0 });
  const create = async (values: Values): Promise<void> => {
    const [kind, fleetId, given] = [
      choiceOf(AlertKind, values.kind),
      textOf(values.fleetId),
      filled(textOf(values.target), TARGETS[type][0].toLowerCase()),
    ];
    const { createChannel } = await graphql(CreateChannelDocument, {
      input: {
        type,
        name: textOf(values.name),
        ...(values.region === 'EU' ? { target: PAGERDUTY_EU, routingKey: given } : { target: given }),
        minSeverity: filled(choiceOf(Severity, values.minSeverity), 'severity'),
        kinds: kind ? [kind] : [],
        fleetIds: fleetId ? [fleetId] : [],
        escalateAfterMinutes: numberOf(values.escalateAfterMinutes),
      },
    });
    setAdded({ ...createChannel, count: added.count + 1 });
    onAdded();
  };
  return (
    <Card title="Add a channel">
      <Form key={added.count} action="Add channel" onSubmit={create}>
        <Choice
          label="Type"
          name="type"
          options={Object.values(ChannelType)}
          initial={type}
          onChange={(value) => setType(choiceOf(ChannelType, value) ?? type)}
        />
        <TextField label={TARGETS[type][0]} name="target" required />
        {type === 'PAGERDUTY' && <Choice label="Region" name="region" options={['US', 'EU']} />}
        <TextField label="Name" name="name" />
        <Choice label="From severity" name="minSeverity" options={Object.values(Severity)} initial={Severity.WARNING} />
        <Choice label="Kind" name="kind" options={Object.values(AlertKind)} blank="All" />
        <Choice label="Fleet" name="fleetId" options={fleetIds} blank="All" />
        <NumberField label="Second line after, min" name="escalateAfterMinutes" />
      </Form>
      <p class="quiet">
        {TARGETS[type][1]} A second line hears only of a critical alert that nobody has acknowledged for so long.
      </p>
      {added.secret && (
        <ShownOnce text={added.secret}>Check signatures with this secret. It is not shown again.</ShownOnce>
      )}
    </Card>
  );
}
