import type { JSX } from 'preact';
import { graphql } from '../data/api';
import { RetentionDocument, SetRetentionDocument } from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { Form, NumberField } from '../parts/form';
import { numberOf, type Values } from '../parts/form-values';
import { Loaded } from '../parts/loaded';
import { Card } from '../parts/marks';

async function save(values: Values): Promise<unknown> {
  const [rawDays, historyDays] = [numberOf(values.rawDays), numberOf(values.historyDays)];
  if (![rawDays, historyDays].every((days) => Number.isInteger(days ?? 0))) throw new Error('Give whole days.');
  const isAgreed =
    (rawDays ?? historyDays) === null || confirm('What is older will be deleted, and cannot be brought back. Go on?');
  return isAgreed && graphql(SetRetentionDocument, { rawDays, historyDays });
}

export const RetentionSettings = (): JSX.Element => (
  <Card title="Retention">
    <Loaded result={useQuery(RetentionDocument, {})}>
      {({ viewer: { tenant } }) => (
        <Form action="Save retention" done="Saved." onSubmit={save}>
          <NumberField label="Raw data, days" name="rawDays" initial={tenant.rawRetentionDays} hint="For ever" />
          <NumberField label="History, days" name="historyDays" initial={tenant.historyRetentionDays} hint="For ever" />
        </Form>
      )}
    </Loaded>
    <p>
      Raw data is every sample and its estimates. It goes by whole months, and can then no longer be exported or
      analysed again. History is the hourly figures, drives, charges and resolved alerts, and must be kept at least as
      long.
    </p>
  </Card>
);
