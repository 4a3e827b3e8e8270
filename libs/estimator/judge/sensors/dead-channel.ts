import { isPresent } from '../../clean/plausibility.js';
import type { Value } from '../../input/sample.js';
import { streakState, persists, type Streak } from '../debounce.js';
import type { Detector, Sees } from '../detector.js';
import { A_MINUTE, TEN_MINUTES } from '../threshold.js';
import { cellName } from '../wording.js';

type Seen = Sees<'pack' | 'reading' | 'sample' | 'suspects' | 'alerts'>;

/** A source that sends only changes leaves out a steady probe, so a blank must last longer than an error code. */
const CODE_PATIENCE = { samples: 10, seconds: 240 };
const BLANK_PATIENCE = { samples: 30, seconds: 1800 };

interface Channels {
  subject: string;
  raw(scene: Seen): ArrayLike<Value> | undefined;
  /** The cleaned readings, and how many of them are in use. */
  cleaned(scene: Seen): ArrayLike<number>;
  count: (scene: Seen) => number;
  validCount: (scene: Seen) => number;
  /** Whether another alert already accounts for this channel. */
  isExplained(scene: Seen, index: number): boolean;
  name(scene: Seen, index: number): string;
  isCell: boolean;
}

export interface ChannelState {
  hasWorked: Int16Array;
  workingCount: number;
  index: number;
  dead: Streak;
  alive: Streak;
}

/** A channel that once gave readings and now gives none, while its fellows carry on. */
function deadChannelDetector(channels: Channels): Detector<ChannelState, Seen> {
  const { subject, count: countIn, validCount: validCountIn } = channels;
  return {
    start: (saved) => ({
      hasWorked: saved.int16s(),
      workingCount: saved.number(0),
      index: saved.number(-1),
      dead: streakState(saved),
      alive: streakState(saved),
    }),
    observe(state, scene) {
      const { reading, alerts } = scene;
      const validCount = validCountIn(scene);
      const count = countIn(scene);
      if (count === 0) return;
      let index = -1;
      if (validCount !== state.workingCount) {
        const cleaned = channels.cleaned(scene);
        if (state.hasWorked.length < count)
          state.hasWorked = Int16Array.from({ length: count }, (_, at) => state.hasWorked[at] ?? 0);
        const isValid = (at: number): boolean => at < count && !Number.isNaN(cleaned[at]);
        state.hasWorked.forEach((_, at) => (state.hasWorked[at] |= Number(isValid(at))));
        state.workingCount = state.hasWorked.reduce((total, flag) => total + flag, 0);
        const isDead = (at: number): boolean =>
          state.hasWorked[at] === 1 && !isValid(at) && !channels.isExplained(scene, at);
        index = isDead(state.index) ? state.index : state.hasWorked.findIndex((_, at) => isDead(at));
      }
      if (index !== state.index) Object.assign(state, { index, dead: streakState() });
      if (
        persists(state.alive, index < 0, reading, index < 0 && validCount < state.workingCount ? A_MINUTE : TEN_MINUTES)
      )
        alerts.clear('SENSOR_FAULT', subject);
      if (index < 0) return;
      const hasCode = isPresent(channels.raw(scene)?.[index]);
      if (!hasCode && 2 * validCount < state.workingCount) state.dead.count = 0;
      if (
        !persists(state.dead, true, reading, hasCode ? CODE_PATIENCE : BLANK_PATIENCE) ||
        alerts.active('SENSOR_FAULT', subject)
      )
        return;
      const more = state.workingCount - validCount - 1;
      alerts.raise({
        kind: 'SENSOR_FAULT',
        subject,
        severity: 'WARNING',
        cell: channels.isCell ? index + 1 : null,
        value: validCount,
        expected: state.workingCount,
        unit: 'readings',
        sinceMs: state.dead.sinceMs,
        observation: `${channels.name(scene, index)}${more > 0 ? ` and ${more} more give` : ' gives'} no valid reading`,
        action: 'That part of the pack is not being watched: have the sensor and its wiring checked.',
      });
    },
  };
}

export const deadCellChannel = deadChannelDetector({
  subject: 'dead-cell-reading',
  raw: ({ sample }) => sample.cellVoltagesV,
  cleaned: ({ reading }) => reading.cellsV,
  count: ({ reading }) => reading.cellCount,
  validCount: ({ reading }) => reading.validCellCount,
  isExplained: ({ suspects, sample, alerts }, index) =>
    alerts.active('CELL_BROKEN', String(index + 1)) !== undefined ||
    (suspects.some((suspect) => suspect.index === index) && isPresent(sample.cellVoltagesV?.[index])),
  name: ({ pack }, index) => cellName(pack, index + 1),
  isCell: true,
});

export const deadProbe = deadChannelDetector({
  subject: 'dead-probe',
  raw: ({ sample }) => sample.temperaturesC,
  cleaned: ({ reading }) => reading.probesC,
  count: ({ reading }) => reading.probeCount,
  validCount: ({ reading }) => reading.validProbeCount,
  isExplained: () => false,
  name: (_scene, index) => `Temperature probe ${index + 1}`,
  isCell: false,
});
