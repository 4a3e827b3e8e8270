// Versions 1 and 2 of the snapshot hold each stage's state under its name.
import { CELL_DETECTORS, SAFETY_DETECTORS } from '../judge/detectors.js';
import { pipelineState, type PipelineState } from '../pipeline.js';
import type { Pack } from '../spec/pack.js';

export type NamedState = Record<string, object | undefined>;

const DETECTOR_NAMES = Object.keys({ ...SAFETY_DETECTORS, ...CELL_DETECTORS });

export function namedStateOf(state: PipelineState): NamedState {
  const detectors = Object.fromEntries(DETECTOR_NAMES.map((name, index) => [name, state.judge.detectors[index]]));
  return Object.assign({}, ...Object.values(state), { detectors }) as NamedState;
}

/** What was not saved, a whole stage or one of its entries, stays as it starts. */
export function stateFromNamed(pack: Pack, saved: NamedState): PipelineState {
  const state = pipelineState(pack);
  const { detectors, ...stages } = namedStateOf(state);
  for (const [name, data] of Object.entries(stages)) Object.assign(data ?? {}, saved[name]);
  for (const [name, data] of Object.entries(detectors as NamedState))
    Object.assign(data ?? {}, (saved.detectors as NamedState | undefined)?.[name]);
  return state;
}
