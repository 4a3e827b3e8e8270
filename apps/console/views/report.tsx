import type { JSX } from 'preact';
import { saveFile } from '../data/api';
import {
  ReportDocument,
  type AlertSummaryFragment,
  type BandFragment,
  type WindowSource,
} from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { amount, dateTime, inOwnTerms, percent, plusMinus, sizeOf } from '../format';
import { Loaded } from '../parts/loaded';
import { Card, NothingHere, SeverityBadge, Table, Tile } from '../parts/marks';
import { month, SohPlot } from '../parts/soh-plot';
import { linkTo } from '../route';
import { timeZone } from '../units';
import { ReportPeers } from './report-peers';

const WINDOW_SOURCES: Record<WindowSource, string> = {
  SPEC: 'as its owner states',
  LEARNED: "as the vehicle's own charging shows",
  ASSUMED: 'partly assumed from other vehicles',
  WHOLE_RANGE: "which is the cell's whole range",
};

const BLIND_SPOTS: Record<string, string | undefined> = {
  'CELL_DIAGNOSIS NONE': 'The telemetry could not show a failing cell.',
  'CELL_DIAGNOSIS LIMITED': 'The telemetry could show only some cell faults.',
  'FIRE_WATCH NONE': 'The telemetry could not show overheating.',
  'FIRE_WATCH LIMITED': 'The telemetry could have missed overheating.',
};

function Bands({
  title,
  bands,
  edge,
}: {
  title: string;
  bands: BandFragment[];
  edge: (value: number | null) => string;
}): JSX.Element {
  const totalH = bands.reduce((total, { hours }) => total + hours, 0) || 1;
  return (
    <Card title={title}>
      <Table heads={['Band', 'Hours', 'Share']}>
        {bands.map(({ from, to, hours }) => (
          <tr key={from}>
            <td>
              {from === null
                ? `under ${edge(to)}`
                : to === null
                  ? `from ${edge(from)}`
                  : `${edge(from)} to ${edge(to)}`}
            </td>
            <td>{amount(hours, '', 1)}</td>
            <td>{percent(hours / totalH)}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

const Findings = ({ alerts }: { alerts: AlertSummaryFragment[] }): JSX.Element => (
  <>
    {alerts.map(({ id, raisedAt, clearedAt, severity, message }) => (
      <p key={id}>
        {dateTime(raisedAt)} <SeverityBadge severity={severity} />{' '}
        {clearedAt ? `Cleared ${dateTime(clearedAt)}.` : <strong>Not cleared.</strong>} {inOwnTerms(message)}
      </p>
    ))}
  </>
);

export function Report({ id }: { id: string }): JSX.Element {
  return (
    <Loaded result={useQuery(ReportDocument, { id })}>
      {({ pack, viewer }) => {
        if (!pack?.healthReport || !pack.spec)
          return <NothingHere title={`Health report: ${id}`}>There is nothing to report yet.</NothingHere>;
        const { healthReport: report, spec } = pack;
        const { usage, soh, sohSigma } = report;
        const forecast =
          [pack.sohForecast, pack.furtherForecast].find((each) => each && each.limit < (soh ?? 0)) ?? null;
        const age = pack.state?.age;
        const warnings = pack.openAlerts.filter(({ kind }) => kind === 'LOW_SOH' || kind === 'FAST_FADE');
        const unclearedCount = report.harmfulEvents.filter(({ clearedAt }) => !clearedAt).length;
        const blindSpots = pack.state?.dataQuality?.supports.flatMap(
          ({ capability, support }) => BLIND_SPOTS[`${capability} ${support}`] ?? [],
        );
        const span = { fromMs: Date.parse(usage.since), toMs: Date.parse(report.asOf) };
        return (
          <>
            <div class="row centred">
              <h1>Health report: {id}</h1>
              <span class="row centred push screen-only">
                <a href={linkTo('packs', id)}>Back to the pack</a>
                <button
                  onClick={() =>
                    saveFile(
                      'health-report.json',
                      new Blob([JSON.stringify(pack, null, 2)], { type: 'application/json' }),
                    )
                  }
                >
                  Download JSON
                </button>
                <button class="primary" onClick={() => print()}>
                  Print
                </button>
              </span>
            </div>
            <p class="quiet">
              {[
                `Made by ${viewer.tenant.name} with Packwatch, ${dateTime(Date.now())}`,
                pack.vehicle && `Vehicle ${pack.vehicle.name ?? pack.vehicle.id}`,
                spec.inServiceAt && `In service since ${spec.inServiceAt.slice(0, 10)}`,
              ]
                .filter(Boolean)
                .join(' · ')}
            </p>
            <p>
              {pack.name && `${pack.name}: `}
              {sizeOf(spec)} as rated. From telemetry of {dateTime(usage.since)} to {dateTime(report.asOf)} (
              {timeZone()}); earlier use is not known. ± is one standard deviation.
            </p>
            {unclearedCount > 0 && (
              <p class="notice">▲ Faults that have not cleared: {unclearedCount}. See “Harmful events”.</p>
            )}
            <div class="tiles">
              <Tile
                label={report.sohSource === 'CYCLE_TABLE' ? 'Health, not measured' : 'Health by capacity'}
                value={percent(report.soh, 1)}
              >
                {plusMinus(report.sohSigma)}, {amount(report.capacityAh, 'Ah', 1)}
              </Tile>
              <Tile label="Health by resistance" value={percent(report.sohResistance)}>
                {plusMinus(report.sohResistanceSigma)}
              </Tile>
              <Tile label="Cycles seen" value={amount(report.equivalentCycles, '', 1)}>
                {age?.isComplete && age.cycles >= 1 && `of about ${amount(age.cycles, '')} in all; `}
                {amount(usage.inferred.equivalentCycles, '', 1)} inferred
              </Tile>
              <Tile label="Delivered" value={amount(usage.dischargedKwh, 'kWh')}>
                {amount(usage.dischargedAh, 'Ah')}; {amount(usage.inferred.dischargedKwh, 'kWh')} inferred
              </Tile>
              <Tile label="Distance seen" value={amount(usage.distanceKm, 'km')}>
                {typeof age?.distanceKm === 'number' && `of ${amount(age.distanceKm, 'km')} in all`}
              </Tile>
            </div>
            {soh !== null && (
              <Card title="Health over time">
                <SohPlot
                  packId={id}
                  span={span}
                  now={{ timeMs: span.toMs, soh, sigma: sohSigma ?? 0 }}
                  forecast={forecast}
                />
                <p>
                  {forecast
                    ? `At this use, health reaches ${percent(forecast.limit)} around ${month(forecast.expected)} (with a chance of four in five, from ${month(forecast.earliest)} to ${month(forecast.latest)}).`
                    : pack.sohForecast
                      ? 'Health is under 70 %, so no date is forecast.'
                      : 'A forecast needs three days of telemetry and a measured health.'}
                  {forecast &&
                    warnings.some(({ kind }) => kind === 'FAST_FADE') &&
                    " This leans on its peers' pace. The pack has faded faster than they, so it may get there much sooner."}
                </p>
                <p class="quiet">
                  The line is the estimate as it stood at each time, with ± two standard deviations. It settles as
                  evidence comes in, so an early step is no change in the pack.
                  {forecast &&
                    ' The forecast has its own time scale; only its dates are forecast, and not the way there.'}
                </p>
              </Card>
            )}
            <Card title="Evidence">
              <p>{report.sohEvidence}</p>
              {report.window && (
                <p>
                  Capacity is the charge from {amount(report.window.emptyV, 'V', 2)} to{' '}
                  {amount(report.window.fullV, 'V', 2)} a cell, {WINDOW_SOURCES[report.window.source]}.
                </p>
              )}
              {report.replacement && (
                <p>
                  A new pack was {report.replacement.isStated ? 'fitted on' : 'noticed around'}{' '}
                  {dateTime(report.replacement.time)}, {amount(report.replacement.equivalentCyclesSince, '', 1)} cycles
                  ago. Health is that pack's; the totals and events include the packs before it.
                </p>
              )}
              <p>What is inferred comes from SOC and distance, where a gap or a slow feed hid the current.</p>
            </Card>
            <ReportPeers pack={pack} />
            <div class="pair">
              <Bands
                title="Reported time by temperature"
                bands={usage.temperatureBandsC}
                edge={(value) => amount(value, '°C')}
              />
              <Bands title="Reported time by state of charge" bands={usage.socBands} edge={percent} />
            </div>
            {warnings.length > 0 && (
              <Card title="Open warnings about its health">
                <Findings alerts={warnings} />
              </Card>
            )}
            <Card title="Harmful events">
              {report.harmfulEvents.length === 0 && <p>None was seen in this telemetry.</p>}
              <Findings alerts={report.harmfulEvents} />
              {blindSpots?.map((text) => (
                <p key={text}>▲ {text}</p>
              ))}
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
