import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import {
  Chemistry,
  DeletePackDocument,
  PackSettingsDocument,
  RecordReplacementDocument,
  UpsertFleetDocument,
  UpsertPackDocument,
  UpsertPackTypeDocument,
  UpsertVehicleDocument,
  type EditablePackFragment,
} from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { Action, Choice, Form, NumberField, TextField } from '../parts/form';
import { choiceOf, filled, numberOf, textOf, type Values } from '../parts/form-values';
import { Loaded } from '../parts/loaded';
import { Card, Table } from '../parts/marks';
import { Pager } from '../parts/pager';
import { useRoute, withQuery } from '../route';

const SpecFields = ({ spec, required }: { spec?: EditablePackFragment['spec']; required?: boolean }): JSX.Element => (
  <>
    <Choice
      label="Chemistry"
      name="chemistry"
      options={Object.values(Chemistry)}
      initial={spec?.chemistry}
      blank={required ? undefined : 'From the type'}
    />
    <NumberField label="Capacity, Ah" name="capacityAh" initial={spec?.capacityAh} />
    <NumberField label="or kWh" name="capacityKwh" initial={spec?.capacityKwh} />
    <NumberField label="Cells in series" name="cellsInSeries" initial={spec?.cellsInSeries} />
    <NumberField label="or nominal V" name="nominalVoltageV" initial={spec?.nominalVoltageV} />
    <NumberField label="Cells per reading" name="cellsPerReading" initial={spec?.cellsPerReading} />
  </>
);

const specOf = (values: Values) => ({
  chemistry: choiceOf(Chemistry, values.chemistry),
  capacityAh: numberOf(values.capacityAh),
  cellsInSeries: numberOf(values.cellsInSeries),
  capacityKwh: numberOf(values.capacityKwh),
  nominalVoltageV: numberOf(values.nominalVoltageV),
  cellsPerReading: numberOf(values.cellsPerReading),
});

const ifChanged = <Value,>(value: Value | null, shown: Value | null = null): Value | null | undefined =>
  value === shown ? undefined : value;

/** Only what was changed is sent, so that what the pack takes from its type, or was given elsewhere, stays so. */
async function savePack(values: Values, before?: EditablePackFragment): Promise<void> {
  const id = filled(textOf(values.id), 'pack id');
  const [vehicleId, fleetId, spec] = [textOf(values.vehicleId), textOf(values.fleetId), specOf(values)];
  if (fleetId && !vehicleId) throw new Error('A fleet holds vehicles: name the vehicle too.');
  if (fleetId) await graphql(UpsertFleetDocument, { input: { id: fleetId } });
  if (vehicleId)
    await graphql(UpsertVehicleDocument, {
      input: { id: vehicleId, fleetId: ifChanged(fleetId, before?.vehicle?.fleet?.id) },
    });
  await graphql(UpsertPackDocument, {
    input: {
      id,
      name: ifChanged(textOf(values.name), before?.name),
      vehicleId: ifChanged(vehicleId, before?.vehicle?.id),
      packTypeId: ifChanged(textOf(values.packTypeId), before?.packType?.id),
      chemistry: ifChanged(spec.chemistry, before?.spec?.chemistry),
      capacityAh: ifChanged(spec.capacityAh, before?.spec?.capacityAh),
      cellsInSeries: ifChanged(spec.cellsInSeries, before?.spec?.cellsInSeries),
      capacityKwh: ifChanged(spec.capacityKwh, before?.spec?.capacityKwh),
      nominalVoltageV: ifChanged(spec.nominalVoltageV, before?.spec?.nominalVoltageV),
      cellsPerReading: ifChanged(spec.cellsPerReading, before?.spec?.cellsPerReading),
    },
  });
}

async function savePackType(values: Values): Promise<void> {
  const id = filled(textOf(values.id), 'type id');
  await graphql(UpsertPackTypeDocument, { input: { id, ...specOf(values) } });
}

const recordReplacement = (packId: string, values: Values): Promise<unknown> =>
  graphql(RecordReplacementDocument, { packId, at: new Date(filled(textOf(values.at), 'date')).toISOString() });

export function PackSettings(): JSX.Element {
  const route = useRoute();
  const archived = route.query.has('archived');
  const result = useQuery(PackSettingsDocument, {
    after: route.query.get('after'),
    archived,
  });
  const [edited, setEdited] = useState<EditablePackFragment>();
  const done = (form?: HTMLFormElement) => (): void => (form?.reset(), setEdited(undefined), result.reload());
  const remove = async (id: string): Promise<unknown> =>
    confirm(`Delete ${id} with all its telemetry and alerts?`) && graphql(DeletePackDocument, { id });
  return (
    <Loaded result={result}>
      {({ packTypes, packs }) => (
        <>
          <Card title={edited ? `Change ${edited.id}` : 'Add a pack'}>
            <Form
              key={edited?.id}
              action="Save pack"
              onSubmit={(values, form) => savePack(values, edited).then(done(form))}
            >
              {edited ? (
                <input type="hidden" name="id" value={edited.id} />
              ) : (
                <TextField label="Pack id" name="id" required />
              )}
              <TextField label="Name" name="name" initial={edited?.name} />
              <TextField label="Vehicle" name="vehicleId" initial={edited?.vehicle?.id} />
              <TextField label="Fleet" name="fleetId" initial={edited?.vehicle?.fleet?.id} />
              <Choice
                label="Type"
                name="packTypeId"
                options={packTypes.map(({ id }) => id)}
                initial={edited?.packType?.id}
                blank="None"
              />
              <SpecFields spec={edited?.spec} />
              {edited && (
                <button type="button" onClick={done()}>
                  Cancel
                </button>
              )}
            </Form>
          </Card>
          {edited && (
            <Card title={`A new pack was fitted as ${edited.id}`}>
              <Form
                action="Record replacement"
                onSubmit={(values, form) => recordReplacement(edited.id, values).then(done(form))}
              >
                <label>
                  Fitted on
                  <input type="datetime-local" name="at" required />
                </label>
              </Form>
              <p class="quiet">Health and the cells' baselines start again from then. The history stays.</p>
            </Card>
          )}
          <Card title={archived ? 'Archived packs' : 'Packs'}>
            <Table heads={['Pack', 'Name', 'Vehicle', 'Fleet', 'Type', 'Spec', '']}>
              {packs.nodes.map((pack) => (
                <tr key={pack.id}>
                  <td>{pack.id}</td>
                  <td>{pack.name}</td>
                  <td>{pack.vehicle?.id}</td>
                  <td>{pack.vehicle?.fleet?.id}</td>
                  <td>{pack.packType?.id}</td>
                  <td>
                    {pack.spec ? (
                      `${pack.spec.cellsInSeries} × ${pack.spec.chemistry}, ${pack.spec.capacityAh} Ah`
                    ) : (
                      <span class="stale">▲ None yet</span>
                    )}
                  </td>
                  <td>
                    <button onClick={() => (setEdited(pack), scrollTo(0, 0))}>Change</button>{' '}
                    <Action
                      onClick={() =>
                        graphql(UpsertPackDocument, { input: { id: pack.id, archived: !archived } }).then(done())
                      }
                    >
                      {archived ? 'Restore' : 'Archive'}
                    </Action>{' '}
                    <Action onClick={() => remove(pack.id).then(done())}>Delete</Action>
                  </td>
                </tr>
              ))}
            </Table>
            <Pager page={packs} route={route} />
            <a href={withQuery(route, { archived: archived ? null : '1', after: null })}>
              Show {archived ? 'active' : 'archived'} packs
            </a>
          </Card>
          <Card title="Add or change a pack type">
            <Form action="Save type" onSubmit={(values, form) => savePackType(values).then(done(form))}>
              <TextField label="Type id" name="id" required />
              <SpecFields required />
            </Form>
          </Card>
        </>
      )}
    </Loaded>
  );
}
