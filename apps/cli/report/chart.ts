import { median } from '#estimator/math/statistics.js';
import { DAY_MS, isoTime } from '#estimator/math/units.js';

export interface Line {
  /** A line without a label is drawn faint and left out of the legend. */
  label?: string;
  values: number[];
  /** Half the width of a band around it. */
  band?: number[];
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [900, 230, 56, 16, 10, 26];
const STYLES = ['first', 'second', 'third'];

function niceTicks(low: number, high: number): number[] {
  const rough = (high - low) / 4;
  const step =
    [1, 2, 5, 10]
      .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
      .find((candidate) => candidate >= rough) ?? rough;
  return Array.from({ length: Math.floor(high / step) - Math.ceil(low / step) + 1 }, (_, index) =>
    Number(((Math.ceil(low / step) + index) * step).toPrecision(8)),
  );
}

/** Stretches of indices that belong together: a missing value or a long pause ends one. */
function runsOf(timesMs: number[], values: number[]): number[][] {
  const longestPauseMs = Math.max(
    5 * median(timesMs.slice(1).map((timeMs, before) => timeMs - timesMs[before])),
    (timesMs[timesMs.length - 1] - timesMs[0]) / 40,
  );
  const runs: number[][] = [];
  values.forEach((value, at) => {
    if (Number.isNaN(value)) return;
    if (runs.at(-1)?.at(-1) !== at - 1 || timesMs[at] - timesMs[at - 1] > longestPauseMs) runs.push([]);
    runs[runs.length - 1].push(at);
  });
  return runs;
}

/** A titled SVG plot, or nothing where no line has a value. Titles and labels are the program's own text. */
export function chart(title: string, timesMs: number[], isElapsed: boolean, lines: Line[]): string {
  const edges = lines
    .flatMap(({ values, band }) =>
      values.flatMap((value, at) => [value - (band?.[at] ?? 0), value + (band?.[at] ?? 0)]),
    )
    .filter(Number.isFinite);
  if (edges.length === 0) return '';
  const [least, most] = [edges.reduce((a, b) => Math.min(a, b)), edges.reduce((a, b) => Math.max(a, b))];
  const margin = 0.05 * (most - least) || 1;
  const [startMs, spanMs] = [timesMs[0], timesMs[timesMs.length - 1] - timesMs[0] || 1];
  const x = (timeMs: number): string => (LEFT + ((timeMs - startMs) / spanMs) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const y = (value: number): string =>
    (TOP + ((most + margin - value) / (most - least + 2 * margin)) * (HEIGHT - TOP - BOTTOM)).toFixed(1);
  const path = (run: number[], valueAt: (at: number) => number): string =>
    run.map((at) => `${x(timesMs[at])},${y(valueAt(at))}`).join(' ');
  const timeLabel = (timeMs: number): string =>
    isElapsed
      ? `${Math.round(timeMs / 1000)} s`
      : isoTime(timeMs)
          .slice(0, spanMs > 6 * DAY_MS ? 10 : 16)
          .replace('T', ' ');
  const labelled = lines.filter(({ label, values }) => label && values.some(Number.isFinite));
  const shapes = [...lines.filter(({ label }) => !label), ...labelled].flatMap((line) => {
    const { values, band } = line;
    const style = STYLES[labelled.indexOf(line)] ?? 'faint';
    return runsOf(timesMs, values).map((run) => {
      const area = band
        ? `<polygon class="band" points="${path(run, (at) => values[at] + band[at])} ${path(run.toReversed(), (at) => values[at] - band[at])}"/>`
        : '';
      return `${area}<polyline class="${style}" points="${path(run.length > 1 ? run : [...run, ...run], (at) => values[at])}"/>`;
    });
  });
  const grid = niceTicks(least - margin, most + margin).map(
    (tick) =>
      `<line x1="${LEFT}" x2="${WIDTH - RIGHT}" y1="${y(tick)}" y2="${y(tick)}"/><text x="${LEFT - 6}" y="${y(tick)}" dy="4" text-anchor="end">${tick}</text>`,
  );
  const times = [0, 0.25, 0.5, 0.75, 1].map(
    (share) =>
      `<text x="${x(startMs + share * spanMs)}" y="${HEIGHT - 6}" text-anchor="${share === 0 ? 'start' : share === 1 ? 'end' : 'middle'}">${timeLabel(startMs + share * spanMs)}</text>`,
  );
  const legend = labelled.map(
    ({ label = '' }, index) =>
      `<span><svg width="28" height="8"><polyline class="${STYLES[index]}" points="0,4 28,4"/></svg> ${label}</span>`,
  );
  return `<h2>${title}</h2><p class="legend">${legend.join('')}</p><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">${[...grid, ...times, ...shapes].join('')}</svg>`;
}
