import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import {
  AlertKind,
  ChannelType,
  CreateChannelDocument,
  Severity,
  UpdateChannelDocument,
  type ChannelRowFragment,
} from '../data/generated/operations';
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
const [TOGETHER, APART] = ['As one message', 'Alert by alert'];

/** The API can give a channel several kinds or fleets. They are one choice here, which keeps them. */
const SEVERAL = 'Several, as they are';
const choiceAmong = (chosen: string[] = []): string | undefined => (chosen.length > 1 ? SEVERAL : chosen.at(0));

function RoutingFields({ channel, fleetIds }: { channel?: ChannelRowFragment; fleetIds: string[] }): JSX.Element {
  const [kind, fleetId] = [choiceAmong(channel?.kinds), choiceAmong(channel?.fleetIds)];
  const among = (options: string[], chosen?: string): string[] => [...new Set([...options, chosen ?? []].flat())];
  return (
    <>
      <TextField label="Name" name="name" initial={channel?.name} />
      <Choice
        label="From severity"
        name="minSeverity"
        options={Object.values(Severity)}
        initial={channel?.minSeverity ?? Severity.WARNING}
      />
      <Choice label="Kind" name="kind" options={among(Object.values(AlertKind), kind)} initial={kind} blank="All" />
      <Choice label="Fleet" name="fleetId" options={among(fleetIds, fleetId)} initial={fleetId} blank="All" />
      <NumberField label="Second line after, min" name="escalateAfterMinutes" initial={channel?.escalateAfterMinutes} />
      {channel && (
        <Choice
          label="A storm comes"
          name="storms"
          options={[TOGETHER, APART]}
          initial={channel.groupStorms ? TOGETHER : APART}
        />
      )}
    </>
  );
}

function routingOf(values: Values, before?: ChannelRowFragment) {
  const [kind, fleetId] = [choiceOf(AlertKind, values.kind), textOf(values.fleetId)];
  return {
    name: textOf(values.name),
    minSeverity: filled(choiceOf(Severity, values.minSeverity), 'severity'),
    kinds: before && values.kind === SEVERAL ? before.kinds : kind ? [kind] : [],
    fleetIds: before && fleetId === SEVERAL ? before.fleetIds : fleetId ? [fleetId] : [],
    escalateAfterMinutes: numberOf(values.escalateAfterMinutes),
  };
}

interface Props {
  fleetIds: string[];
  onSaved: () => void;
}

export function ChannelChange({ channel, fleetIds, onSaved }: Props & { channel: ChannelRowFragment }): JSX.Element {
  const save = async (values: Values): Promise<void> => {
    const destination = { [channel.type === 'PAGERDUTY' ? 'routingKey' : 'target']: textOf(values.target) };
    const input = { ...destination, ...routingOf(values, channel), groupStorms: values.storms === TOGETHER };
    await graphql(UpdateChannelDocument, { id: channel.id, input });
    onSaved();
  };
  return (
    <Form action="Save channel" onSubmit={save}>
      <TextField label={TARGETS[channel.type][0]} name="target" hint="As it is" />
      <RoutingFields channel={channel} fleetIds={fleetIds} />
    </Form>
  );
}

export function ChannelForm({ fleetIds, onSaved }: Props): JSX.Element {
  const [type, setType] = useState<ChannelType>('WEBHOOK');
  const [added, setAdded] = useState<{ secret: string | null; count: number }>({ secret: null, count: 0 });
  const [label, advice] = TARGETS[type];
  const create = async (values: Values): Promise<void> => {
    const given = filled(textOf(values.target), label.toLowerCase());
    const destination = values.region === 'EU' ? { target: PAGERDUTY_EU, routingKey: given } : { target: given };
    const { createChannel } = await graphql(CreateChannelDocument, {
      input: { type, ...destination, ...routingOf(values) },
    });
    setAdded({ ...createChannel, count: added.count + 1 });
    onSaved();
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
        <TextField label={label} name="target" required />
        {type === 'PAGERDUTY' && <Choice label="Region" name="region" options={['US', 'EU']} />}
        <RoutingFields fleetIds={fleetIds} />
      </Form>
      <p class="quiet">
        {advice} A second line hears only of a critical alert that nobody has acknowledged for so long.
      </p>
      {added.secret && (
        <ShownOnce text={added.secret}>Check signatures with this secret. It is not shown again.</ShownOnce>
      )}
    </Card>
  );
}
