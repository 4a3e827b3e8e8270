import type { JSX } from 'preact';
import { graphql } from '../data/api';
import {
  CancelTripDocument,
  PlanTripDocument,
  TripsDocument,
  TripVehiclesDocument,
  type TripRowFragment,
} from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { amount, dateTime } from '../format';
import { Action, Form, NumberField, TextField, TimeField } from '../parts/form';
import { filled, numberOf, textOf, type Values } from '../parts/form-values';
import { Loaded } from '../parts/loaded';
import { Card } from '../parts/marks';
import { TripFields, tripOf, Verdict } from '../parts/range';
import { linkTo } from '../route';

const REFRESH_MS = 15_000;

export function TripLine({ trip }: { trip: TripRowFragment }): JSX.Element {
  const { vehicle, name, departsAt, distanceKm } = trip;
  const [packId, vehicleName] = [vehicle.packs.at(0)?.id, vehicle.name ?? vehicle.id];
  return (
    <div>
      <strong>{packId ? <a href={linkTo('packs', packId)}>{vehicleName}</a> : vehicleName}</strong>{' '}
      {name && `${name}, `}
      {amount(distanceKm, 'km')} at {dateTime(departsAt)}
      <br />
      <Verdict {...trip} />
    </div>
  );
}

function Plan({ onPlanned }: { onPlanned: () => void }): JSX.Element {
  const vehicles = useQuery(TripVehiclesDocument, {}).data?.vehicles.nodes;
  const plan = async (values: Values, form: HTMLFormElement): Promise<void> => {
    const input = {
      ...tripOf(values),
      vehicleId: filled(textOf(values.vehicleId), 'vehicle'),
      departsAt: filled(textOf(values.departsAt), 'departure'),
      name: textOf(values.name),
      reserveSoc: numberOf(values.reserveSoc),
    };
    await graphql(PlanTripDocument, { input });
    form.reset();
    onPlanned();
  };
  return (
    <Card title="Plan a trip">
      {vehicles?.length === 0 && (
        <p>
          A trip needs a vehicle. Put packs into vehicles under <a href="#/settings/packs">Settings</a>.
        </p>
      )}
      <Form action="Plan trip" onSubmit={plan}>
        <label>
          Vehicle
          <input name="vehicleId" list="vehicles" required autocomplete="off" />
        </label>
        <TimeField label="Departs" name="departsAt" />
        <TripFields />
        <NumberField label="Reserve" unit="fraction" name="reserveSoc" usual={0.05} />
        <TextField label="Name" name="name" />
      </Form>
      <datalist id="vehicles">
        {vehicles?.map(({ id, name }) => (
          <option key={id} value={id} label={name ?? undefined} />
        ))}
      </datalist>
    </Card>
  );
}

export function Trips({ mayEdit }: { mayEdit: boolean }): JSX.Element {
  const result = useQuery(TripsDocument, {}, REFRESH_MS);
  return (
    <>
      <h1>Trips</h1>
      {mayEdit && <Plan onPlanned={result.reload} />}
      <Card title="Planned trips">
        <p class="quiet">
          Each is held against its vehicle's charge now, and raises an alert while that is not enough.
        </p>
        <Loaded result={result}>
          {({ trips }) =>
            trips.length === 0 ? (
              <p>None is planned.</p>
            ) : (
              <ul class="lines">
                {trips.map((trip) => (
                  <li key={trip.id}>
                    <TripLine trip={trip} />
                    {mayEdit && (
                      <Action onClick={() => graphql(CancelTripDocument, { id: trip.id }).then(result.reload)}>
                        Cancel
                      </Action>
                    )}
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
