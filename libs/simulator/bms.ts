import type { Random } from './random.js';

export const BMS_KINDS = ['exact', 'honest', 'never-learns', 'none'] as const;
export type BmsKind = (typeof BMS_KINDS)[number];

/** The SOC that a dashboard shows, given the true one and the true SOH, both within the vehicle's window. */
export type Dashboard = (soc: number, soh: number) => number | undefined;

const inWholePercent = (soc: number): number => Math.round(100 * Math.min(1, Math.max(0, soc))) / 100;

export function dashboardOf(kind: BmsKind, random: Random): Dashboard {
  switch (kind) {
    case 'exact':
      return inWholePercent;
    case 'honest': {
      // It knows the capacity to about a point, and its scale is a little uneven between empty and full.
      const [tilt, bow, twist] = [0.012, 0.015, 0.012].map((sigma) => sigma * random.normal());
      return (soc) =>
        inWholePercent(soc + tilt * (1 - soc) + bow * Math.sin(Math.PI * soc) + twist * Math.sin(2 * Math.PI * soc));
    }
    case 'never-learns':
      // It counts down from full on the rated capacity.
      return (soc, soh) => inWholePercent(1 - (1 - soc) * soh);
    case 'none':
      return () => undefined;
  }
}
