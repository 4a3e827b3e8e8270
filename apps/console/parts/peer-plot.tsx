import type { JSX } from 'preact';
import type { BandPointFragment, PeerStateFragment } from '../data/generated/operations';
import { amount, percent, plusMinus } from '../format';
import { linkTo } from '../route';
import { shownUnit, toShown } from '../units';
import { drawingWidthPx, scale, ticksOver } from './axes';
import { SohGrid } from './soh-grid';

export const AGE_AXES = {
  get distanceKm(): string {
    return `Distance, ${shownUnit('km')}`;
  },
  cycles: 'Full cycles',
  days: 'Days in service',
};
export type AgeAxis = keyof typeof AGE_AXES;
export type Peer = PeerStateFragment & { id: string; soh: number };

export const measuredPeers = (packs: { id: string; state: PeerStateFragment | null }[]): Peer[] =>
  packs.flatMap(({ id, state }) =>
    state?.soh && state.sohSource !== 'CYCLE_TABLE' ? [{ ...state, id, soh: state.soh }] : [],
  );

export const usualAxis = (peers: Peer[]): AgeAxis =>
  peers.some(({ age }) => age?.distanceKm) ? 'distanceKm' : 'cycles';

const BOX = { height: 320, left: 48, right: 28, top: 12, bottom: 28 };

/** In SVG and not in uPlot, since every pack is a link. */
export function PeerPlot({
  peers,
  band,
  axis,
  markedId,
}: {
  peers: Peer[];
  band: BandPointFragment[];
  axis: AgeAxis;
  /** For a page that is handed on: this pack is named, and no other. */
  markedId?: string;
}): JSX.Element {
  const shown = (age: number): number => (axis === 'distanceKm' ? toShown(age, 'km') : age);
  const dots = peers.flatMap((peer) => {
    const age = peer.age?.[axis];
    return typeof age === 'number' ? [{ ...peer, age: shown(age), sigma: peer.sohSigma ?? 0 }] : [];
  });
  if (dots.length === 0)
    return (
      <p class="quiet">
        No pack has both a measured health and this age.
        {axis === 'days' && ' A pack that was in use before its first sample needs an inServiceAt.'}
      </p>
    );
  const knots = band.flatMap((knot) => (knot[axis] === null ? [] : [{ ...knot, age: shown(knot[axis]) }]));
  const width = drawingWidthPx();
  const sohs = [
    ...dots.flatMap(({ soh, sigma }) => [soh - sigma, soh + sigma]),
    ...knots.flatMap(({ lowSoh, highSoh }) => [lowSoh, highSoh]),
  ];
  const xTicks = ticksOver(0, Math.max(6, ...[...dots, ...knots].map(({ age }) => age)));
  const yTicks = ticksOver(Math.min(0.9, ...sohs), Math.max(1, ...sohs));
  const [x, y] = [scale(xTicks, BOX.left, width - BOX.right), scale(yTicks, BOX.height - BOX.bottom, BOX.top)];
  const along = (field: 'soh' | 'lowSoh' | 'highSoh'): string[] =>
    knots.map((knot) => `${x(knot.age)},${y(knot[field])}`);
  const halfBand = knots.length > 0 ? knots[0].soh - knots[0].lowSoh : Infinity;
  return (
    <>
      <svg
        class="peers"
        viewBox={`0 0 ${width} ${BOX.height}`}
        role="group"
        aria-label={`Health against ${AGE_AXES[axis].toLowerCase()}`}
      >
        <SohGrid ticks={yTicks} y={y} leftPx={BOX.left} rightPx={width - BOX.right} />
        {xTicks
          .filter((_age, at) => width > 500 || at % 2 === 0)
          .map((age) => (
            <text key={age} x={x(age)} y={BOX.height - 8} text-anchor="middle">
              {amount(age, '')}
            </text>
          ))}
        {knots.length > 0 && <polygon points={[...along('highSoh'), ...along('lowSoh').reverse()].join(' ')} />}
        <polyline points={along('soh').join(' ')} />
        {dots.map(({ id, age, soh, sigma, sohOfPeers }) => {
          const isNamed = markedId ? id === markedId : soh < (sohOfPeers ?? 0) - halfBand;
          const dot = (
            <g key={id} class={isNamed ? 'below' : undefined}>
              <line x1={x(age)} x2={x(age)} y1={y(soh - sigma)} y2={y(soh + sigma)} />
              <circle cx={x(age)} cy={y(soh)} r={isNamed && markedId ? 6 : 4} />
              {isNamed && (
                <text
                  x={x(age) + (x(age) > width / 2 ? -8 : 8)}
                  y={y(soh) + 4}
                  text-anchor={x(age) > width / 2 ? 'end' : 'start'}
                >
                  {id}
                </text>
              )}
            </g>
          );
          return markedId ? (
            dot
          ) : (
            <a key={id} href={linkTo('packs', id)}>
              <title>{`${id}: ${percent(soh)} ${plusMinus(sigma)}`}</title>
              {dot}
            </a>
          );
        })}
      </svg>
      <p class="quiet">
        Each pack with ± one standard deviation.{' '}
        {band.length === 0
          ? !markedId && "The type's band appears once a version is in use that packs of known age taught."
          : knots.length > 0 &&
            `The band holds about nineteen packs in twenty${markedId ? '' : ', and those under it are named'}.`}
      </p>
    </>
  );
}
