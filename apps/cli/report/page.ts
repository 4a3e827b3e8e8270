import type { EstimateField } from '#estimator/report/estimates.js';
import { mean } from '#estimator/math/statistics.js';
import { chart, type Line } from './chart.js';
import type { Recording } from './recording.js';
import { summaryRows, type Analysis } from './summary.js';

const MOST_FAINT_CELLS = 200;
const STYLE = `
  :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
  body { max-width: 940px; margin: 2rem auto; padding: 0 1rem }
  h1 { overflow-wrap: anywhere } h2 { font-size: 1.05rem; margin: 2rem 0 0 }
  th, td { text-align: left; vertical-align: top; padding: .2rem 1rem .2rem 0 }
  .legend { margin: 0; font-size: .85rem } .legend span { margin-right: 1.2rem }
  text { font-size: 12px; fill: currentColor; opacity: .75 } line { stroke: #8883 }
  polyline { fill: none; stroke-width: 1.4; stroke-linecap: round; stroke-linejoin: round }
  .first { stroke: #2f7fd6 } .second { stroke: #e0801f; stroke-dasharray: 5 3 } .third { stroke: #a05cc8; stroke-dasharray: 1 3 }
  .faint { stroke: #8885; stroke-width: .6 } .band { fill: #2f7fd633 }`;

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The cell that ends furthest from the rest is named; the others are the backdrop. */
function cellLines(recording: Recording): Line[] {
  const cells = recording.deviationsMv();
  const distances = cells.map(
    (values) => Math.abs(mean(values.slice(-Math.ceil(values.length / 10)).filter(Number.isFinite))) || 0,
  );
  const farthest = distances.indexOf(Math.max(...distances));
  const stride = Math.ceil(cells.length / MOST_FAINT_CELLS);
  return cells.flatMap((values, index) =>
    index === farthest
      ? [{ label: `Cell ${index + 1}, furthest out at the end`, values }]
      : index % stride === 0
        ? [{ values }]
        : [],
  );
}

/** One page that loads nothing and runs no script. */
export function reportPage(analysis: Analysis, recording: Recording): string {
  const scaled = (field: EstimateField, factor = 1): number[] => recording.means(field).map((value) => value * factor);
  const plot = (title: string, lines: Line[]): string => chart(title, recording.timesMs, analysis.isElapsed, lines);
  const row = (head: string, ...cells: string[]): string =>
    `<tr><th>${escaped(head)}</th>${cells.map((cell) => `<td>${escaped(cell)}</td>`).join('')}</tr>`;
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Packwatch: ${escaped(analysis.name)}</title><style>${STYLE}</style>
<h1>${escaped(analysis.name)}</h1>
<table>${summaryRows(analysis)
    .map(([label, text]) => row(label, text))
    .join('')}</table>
<table>${analysis.alerts.map(({ severity, kind, message, clearedAt }) => row(severity, `${kind}${clearedAt ? ' (cleared)' : ''}`, message)).join('')}</table>
${plot('State of charge, %', [
  { label: 'Estimate, ±2σ', values: scaled('soc', 100), band: scaled('socSigma', 200) },
  { label: 'BMS', values: scaled('bmsSoc', 100) },
])}
${plot('Pack voltage, V', [
  { label: 'Measured', values: scaled('voltageV') },
  { label: 'Modelled', values: scaled('modelVoltageV') },
])}
${plot('Capacity, Ah', [{ label: 'Estimate, ±2σ', values: scaled('capacityAh'), band: scaled('sohSigma', 2 * analysis.spec.capacityAh) }])}
${recording.cellCount > 1 ? plot('Cells against the median, mV', cellLines(recording)) : plot('Highest less lowest cell, mV', [{ label: 'Spread', values: scaled('cellSpreadV', analysis.spec.cellsInSeries > 1 ? 1000 : NaN) }])}
</html>
`;
}
