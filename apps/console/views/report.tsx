import type { JSX } from 'preact';
import { saveFile } from '../data/api';
import { ReportDocument, type BandFragment } from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { amount, dateTime, percent, plusMinus, words } from '../format';
import { Loaded } from '../parts/loaded';
import { Card, SeverityBadge, Table, Tile } from '../parts/marks';
import { linkTo } from '../route';

const month = (time: string | null): string => time?.slice(0, 7) ?? 'beyond 30 years';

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

export function Report({ id }: { id: string }): JSX.Element {
  return (
    <Loaded result={useQuery(ReportDocument, { id })}>
      {({ pack }) => {
        if (!pack?.healthReport || !pack.spec) return <p class="notice">There is nothing to report on “{id}” yet.</p>;
        const { healthReport: report, sohForecast: forecast, spec } = pack;
        const { usage } = report;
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
            <p>
              {pack.name && `${pack.name}: `}
              {spec.cellsInSeries} × {spec.chemistry}, rated {spec.capacityAh} Ah. From telemetry of{' '}
              {dateTime(usage.since)} to {dateTime(report.asOf)}; earlier use is not known. ± is one standard deviation.
            </p>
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
              <Tile label="Full cycles" value={amount(report.equivalentCycles, '', 1)}>
                {amount(usage.inferred.equivalentCycles, '', 1)} of them inferred
              </Tile>
              <Tile label="Delivered" value={amount(usage.dischargedKwh, 'kWh')}>
                {amount(usage.dischargedAh, 'Ah')}; {amount(usage.inferred.dischargedKwh, 'kWh')} inferred
              </Tile>
              <Tile label="Distance" value={amount(usage.distanceKm, 'km')} />
            </div>
            <Card title="Evidence">
              <p>{report.sohEvidence}</p>
              {report.window && (
                <p>
                  Capacity is the charge from {amount(report.window.emptyV, 'V', 2)} to{' '}
                  {amount(report.window.fullV, 'V', 2)} a cell (window: {words(report.window.source).toLowerCase()}).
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
              {forecast && (
                <p>
                  At this use, health reaches {percent(forecast.limit)} around {month(forecast.expected)} (80 % range:{' '}
                  {month(forecast.earliest)} to {month(forecast.latest)}).
                </p>
              )}
            </Card>
            <div class="pair">
              <Bands
                title="Reported time by temperature"
                bands={usage.temperatureBandsC}
                edge={(value) => amount(value, '°C')}
              />
              <Bands title="Reported time by state of charge" bands={usage.socBands} edge={percent} />
            </div>
            <Card title="Harmful events">
              {report.harmfulEvents.length === 0 && <p>None was seen.</p>}
              {report.harmfulEvents.map((alert) => (
                <p key={alert.id}>
                  {dateTime(alert.raisedAt)} <SeverityBadge severity={alert.severity} /> {words(alert.kind)}:{' '}
                  {alert.message}
                </p>
              ))}
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
