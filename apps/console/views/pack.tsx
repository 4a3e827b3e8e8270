import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { ALERT, RANGE_CHECK, type Alert, type RangeCheck } from '../data/types';
import { useLive } from '../data/use-live';
import { useQuery } from '../data/use-query';
import { ago, amount, dateTime, isStale, percent, plusMinus, words } from '../format';
import { Form, type Values } from '../parts/form';
import { Loaded } from '../parts/loaded';
import { Card, SeverityBadge, Tile } from '../parts/marks';
import { TRIP_ARGUMENTS, TRIP_VARIABLES, TripFields, Verdict } from '../parts/range';
import { linkTo, type Route } from '../route';
import { ADVICE, Advice, type Advised } from './pack-advice';
import { PackHistory } from './pack-history';

type State = Advised & {
  time: string;
  operatingState: string | null;
  sohSource: string | null;
  usage: { since: string };
} & Record<
    | 'soc'
    | 'socSigma'
    | 'soh'
    | 'sohSigma'
    | 'capacityAh'
    | 'energyKwh'
    | 'rangeKm'
    | 'currentA'
    | 'voltageV'
    | 'temperatureMaxC'
    | 'temperatureMinC',
    number | null
  >;

interface PackData {
  name: string | null;
  upToDate: boolean;
  failure: string | null;
  damagedChunks: number;
  spec: { chemistry: string; capacityAh: number; cellsInSeries: number } | null;
  state: State | null;
  openAlerts: Alert[];
  sohAmongPeers: { count: number; rank: number } | null;
}

const QUERY = `query ($id: ID!) { pack(id: $id) { name upToDate failure damagedChunks spec { chemistry capacityAh cellsInSeries } openAlerts { ${ALERT} } sohAmongPeers { count rank }
  state { time operatingState soc socSigma soh sohSigma sohSource capacityAh energyKwh rangeKm currentA voltageV temperatureMaxC temperatureMinC usage { since } ${ADVICE} } } }`;
const RANGE_QUERY = `query ($id: ID!, ${TRIP_VARIABLES}) { pack(id: $id) { unknownReason: rangeUnknownReason check: rangeCheck(${TRIP_ARGUMENTS}) { ${RANGE_CHECK} } } }`;
const REFRESH_MS = 30_000;

function RangeCard({ id }: { id: string }): JSX.Element {
  const [answer, setAnswer] = useState<{ check: RangeCheck | null; unknownReason: string | null }>();
  const check = async (trip: Values): Promise<void> =>
    setAnswer((await graphql<{ pack: typeof answer }>(RANGE_QUERY, { id, ...trip })).pack);
  return (
    <Card title="Will it make the trip?">
      <Form action="Check range" onSubmit={check}>
        <TripFields />
      </Form>
      <p role="status">{answer && <Verdict {...answer} />}</p>
    </Card>
  );
}

const Tiles = ({ state, peers }: { state: State; peers: PackData['sohAmongPeers'] }): JSX.Element => (
  <div class="tiles">
    <Tile label="Charge" value={percent(state.soc)}>
      {plusMinus(state.socSigma)}
    </Tile>
    <Tile label="Range" value={amount(state.rangeKm, 'km')}>
      {amount(state.energyKwh, 'kWh', 1)} left
    </Tile>
    {state.sohSource === 'CYCLE_TABLE' ? (
      <Tile label="Health" value="–">
        not measured yet
      </Tile>
    ) : (
      <Tile label="Health" value={percent(state.soh)}>
        {plusMinus(state.sohSigma)}, {amount(state.capacityAh, 'Ah')}
        {peers && peers.count > 1 && `, rank ${peers.rank} of ${peers.count}`}
      </Tile>
    )}
    <Tile label={state.operatingState ? words(state.operatingState) : 'Current'} value={amount(state.currentA, 'A', 1)}>
      at {amount(state.voltageV, 'V', 1)}
    </Tile>
    <Tile label="Hottest probe" value={amount(state.temperatureMaxC, '°C', 1)}>
      coldest {amount(state.temperatureMinC, '°C', 1)}
    </Tile>
  </div>
);

function Notices({ pack: { spec, state, failure, upToDate, damagedChunks } }: { pack: PackData }): JSX.Element {
  return (
    <>
      {!spec && (
        <p class="notice stale">
          ▲ Its telemetry is kept, but nothing is analysed until it has a spec. Add one under{' '}
          <a href="#/settings/packs">Settings</a>.
        </p>
      )}
      {spec && !state && (
        <p class="notice">{upToDate ? 'This pack has not reported yet.' : 'Its first samples are being analysed.'}</p>
      )}
      {failure && (
        <p class="notice error">✕ The analysis keeps failing, and is retried. No telemetry is lost. {failure}</p>
      )}
      {damagedChunks > 0 && (
        <p class="notice error">✕ {damagedChunks} stored pieces of its history were damaged and are left out.</p>
      )}
      {state && isStale(state.time) && (
        <p class="notice stale">
          ▲ Stale: the last sample is from {dateTime(state.time)}, {ago(state.time)}.
        </p>
      )}
    </>
  );
}

export function Pack({ id, route }: { id: string; route: Route }): JSX.Element {
  const result = useQuery<{ pack: PackData | null }>(QUERY, { id }, REFRESH_MS);
  useLive('subscription ($id: ID) { packChanged(id: $id) { id } }', { id }, result.reload);
  return (
    <Loaded result={result}>
      {({ pack }) =>
        !pack ? (
          <p class="notice">
            There is no pack “{id}”. <a href="#/fleet">Back to the fleet</a>
          </p>
        ) : (
          <>
            <div class="row centred">
              <h1>{id}</h1>
              <span class="quiet">
                {[
                  pack.name,
                  pack.spec && `${pack.spec.cellsInSeries} × ${pack.spec.chemistry}, ${pack.spec.capacityAh} Ah`,
                  pack.state && `last sample ${ago(pack.state.time)}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </span>
              <a class="push" href={linkTo('packs', id, 'report')}>
                Health report
              </a>
            </div>
            <Notices pack={pack} />
            {pack.openAlerts.length > 0 && (
              <Card title="Open alerts">
                {pack.openAlerts.map((alert) => (
                  <p key={alert.id}>
                    <SeverityBadge severity={alert.severity} />{' '}
                    <a href={linkTo('alerts', alert.id)}>{words(alert.kind)}</a>: {alert.message}
                  </p>
                ))}
              </Card>
            )}
            {pack.state && (
              <>
                <Tiles state={pack.state} peers={pack.sohAmongPeers} />
                <div class="pair">
                  <RangeCard id={id} />
                  <Advice state={pack.state} />
                </div>
                <PackHistory
                  id={id}
                  route={route}
                  whole={{ fromMs: Date.parse(pack.state.usage.since), toMs: Date.parse(pack.state.time) }}
                />
              </>
            )}
          </>
        )
      }
    </Loaded>
  );
}
