import type { Lesson } from '#estimator/fitting/types/learn.js';
import type { PackSpec } from '#estimator/spec/spec.js';
import type { ChosenPack } from '#fleet/peers.js';

/** To the learner's process. */
export type Question =
  { ask: 'survey'; spec: PackSpec; pack: ChosenPack; chunks: Buffer[] } | { ask: 'learn'; spec: PackSpec };

/** From it. A survey is answered with no lesson. */
export type Answer = { progress: number } | { refusal: string } | { lesson: Lesson | null };
