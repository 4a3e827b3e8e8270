import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { PAGE, type Page } from '../data/types';
import { useQuery } from '../data/use-query';
import { Action, Choice, Form, NumberField, TextField, type Values } from '../parts/form';
import { Loaded } from '../parts/loaded';
import { Card, Table } from '../parts/marks';
import { Pager } from '../parts/pager';
import { useRoute, withQuery } from '../route';

interface Row {
  id: string;
  name: string | null;
  vehicle: { id: string; fleet: { id: string } | null } | null;
  packType: { id: string } | null;
  spec: { chemistry: string; capacityAh: number; cellsInSeries: number; cellsPerReading: number | null } | null;
}

const QUERY = `query ($after: String, $archived: Boolean) { packTypes { id }
  packs(after: $after, filter: { archived: $archived }) { ${PAGE} nodes { id name vehicle { id fleet { id } } packType { id } spec { chemistry capacityAh cellsInSeries cellsPerReading } } } }`;
const CHEMISTRIES = ['LFP', 'NMC', 'NCA', 'LCO', 'LMO', 'LEAD_ACID', 'NIMH'];

const upsert = (what: string, input: object): Promise<unknown> =>
  graphql(`mutation ($input: ${what}Input!) { upsert${what}(input: $input) { id } }`, { input });

const SpecFields = ({ spec, required }: { spec?: Row['spec']; required?: boolean }): JSX.Element => (
  <>
    <Choice
      label="Chemistry"
      name="chemistry"
      options={CHEMISTRIES}
      initial={spec?.chemistry}
      blank={required ? undefined : 'From the type'}
    />
    <NumberField label="Capacity, Ah" name="capacityAh" initial={spec?.capacityAh} required={required} />
    <NumberField label="Cells in series" name="cellsInSeries" initial={spec?.cellsInSeries} required={required} />
    <NumberField label="Cells per reading" name="cellsPerReading" initial={spec?.cellsPerReading} />
  </>
);

/** Only what was changed is sent, so that what the pack takes from its type, or was given elsewhere, stays so. */
async function savePack({ fleetId, ...values }: Values, before?: Row): Promise<void> {
  const shown: Values = {
    name: before?.name ?? null,
    vehicleId: before?.vehicle?.id ?? null,
    packTypeId: before?.packType?.id ?? null,
    ...before?.spec,
  };
  if (fleetId && !values.vehicleId) throw new Error('A fleet holds vehicles: name the vehicle too.');
  if (fleetId) await upsert('Fleet', { id: fleetId });
  if (values.vehicleId)
    await upsert('Vehicle', {
      id: values.vehicleId,
      ...(fleetId !== (before?.vehicle?.fleet?.id ?? null) && { fleetId }),
    });
  await upsert(
    'Pack',
    Object.fromEntries(Object.entries(values).filter(([field, value]) => value !== (shown[field] ?? null))),
  );
}

export function PackSettings(): JSX.Element {
  const route = useRoute();
  const archived = route.query.has('archived');
  const result = useQuery<{ packTypes: { id: string }[]; packs: Page<Row> }>(QUERY, {
    after: route.query.get('after'),
    archived,
  });
  const [edited, setEdited] = useState<Row>();
  const done = (form?: HTMLFormElement) => (): void => (form?.reset(), setEdited(undefined), result.reload());
  const remove = async (id: string): Promise<unknown> =>
    confirm(`Delete ${id} with all its telemetry and alerts?`) &&
    graphql('mutation ($id: ID!) { deletePack(id: $id) }', { id });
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
                    <Action onClick={() => upsert('Pack', { id: pack.id, archived: !archived }).then(done())}>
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
            <Form action="Save type" onSubmit={(values, form) => upsert('PackType', values).then(done(form))}>
              <TextField label="Type id" name="id" required />
              <SpecFields required />
            </Form>
          </Card>
        </>
      )}
    </Loaded>
  );
}
