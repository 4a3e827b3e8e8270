import type { JSX } from 'preact';
import { percent } from '../format';

export const SohGrid = ({
  ticks,
  y,
  leftPx,
  rightPx,
}: {
  ticks: number[];
  y: (soh: number) => number;
  leftPx: number;
  rightPx: number;
}): JSX.Element => (
  <>
    {ticks.map((soh) => (
      <g key={soh}>
        <line class="grid" x1={leftPx} x2={rightPx} y1={y(soh)} y2={y(soh)} />
        <text x={leftPx - 6} y={y(soh) + 4} text-anchor="end">
          {percent(soh)}
        </text>
      </g>
    ))}
  </>
);
