import type { JSX } from 'preact';
import type { Point, Span } from '../data/types';
import { useQuery } from '../data/use-query';
import { Loaded } from './loaded';
import { Plot } from './plot';

export interface Subject {
  title: string;
  /** Label → metric. */
  metrics: Record<string, string>;
  /** Draws the first metric's band as twice this metric. */
  sigma?: string;
  scale?: number;
  digits: number;
}

export const SUBJECTS = {
  soc: {
    title: 'State of charge, % (band ±2σ)',
    metrics: { Estimate: 'SOC', BMS: 'BMS_SOC' },
    sigma: 'SOC_SIGMA',
    scale: 100,
    digits: 1,
  },
  current: { title: 'Current, A (positive is charging)', metrics: { Current: 'CURRENT' }, digits: 1 },
  voltage: { title: 'Pack voltage, V', metrics: { Voltage: 'VOLTAGE' }, digits: 1 },
  cells: { title: 'Cell voltage, V', metrics: { Highest: 'CELL_VOLTAGE_MAX', Lowest: 'CELL_VOLTAGE_MIN' }, digits: 3 },
  temperature: {
    title: 'Temperature, °C',
    metrics: { Hottest: 'TEMPERATURE_MAX', Coldest: 'TEMPERATURE_MIN' },
    digits: 1,
  },
  soh: { title: 'State of health, % (band ±2σ)', metrics: { SOH: 'SOH' }, sigma: 'SOH_SIGMA', scale: 100, digits: 1 },
  insulation: { title: 'Insulation, kΩ', metrics: { Insulation: 'INSULATION' }, digits: 0 },
} satisfies Record<string, Subject>;

const POINTS = 400;

export const spanVariables = ({ fromMs, toMs }: Span): { from: string; to: string } => ({
  from: new Date(fromMs).toISOString(),
  to: new Date(toMs).toISOString(),
});

export function HistoryPlot({
  packId,
  subject,
  span,
  onZoom,
  markMs,
}: {
  packId: string;
  subject: Subject;
  span: Span;
  onZoom?: (span: Span | null) => void;
  markMs?: number;
}): JSX.Element {
  const { metrics, sigma, scale = 1 } = subject;
  const fields = [...Object.values(metrics), ...(sigma ? [sigma] : [])].map(
    (metric) =>
      `${metric}: history(metric: ${metric}, from: $from, to: $to, maxPoints: ${POINTS}) { time value min max gapBefore }`,
  );
  const result = useQuery<{ pack: Record<string, Point[]> | null }>(
    `query ($packId: ID!, $from: DateTime!, $to: DateTime!) { pack(id: $packId) { ${fields.join(' ')} } }`,
    { packId, ...spanVariables(span) },
  );
  return (
    <Loaded result={result}>
      {({ pack }) => {
        const lines = Object.entries(metrics).map(([label, metric], line) => ({
          label,
          points: (pack?.[metric] ?? []).map((point, at) => {
            const reach = 2 * (sigma && line === 0 ? (pack?.[sigma].at(at)?.value ?? 0) : 0);
            const [min, max] = sigma ? [Math.max(0, point.value - reach), point.value + reach] : [point.min, point.max];
            return { ...point, value: scale * point.value, min: scale * min, max: scale * max };
          }),
        }));
        return (
          <Plot
            label={subject.title}
            lines={lines}
            span={span}
            digits={subject.digits}
            onZoom={onZoom}
            markMs={markMs}
          />
        );
      }}
    </Loaded>
  );
}
