import type { Accounts } from '../account/account.js';
import type { CellFindings } from '../cells/cells.js';
import type { Cleaned } from '../clean/clean.js';
import type { Judgement } from '../judge/judge.js';
import { isTrusted } from '../judge/verdict.js';
import type { Health } from '../learn/learn.js';
import type { Pack } from '../spec/pack.js';
import type { Electrical } from '../track/track.js';

/** What the six phases say of a pack at its latest sample. Every report is made from this alone. */
export interface Outputs {
  readonly pack: Pack;
  readonly cleaned: Cleaned;
  readonly electrical: Electrical;
  readonly health: Health;
  readonly cells: CellFindings;
  readonly judgement: Judgement;
  readonly accounts: Accounts;
}

/** The SOC that is reported; NaN while unknown. */
export const socOf = ({ health, judgement }: Outputs): number =>
  isTrusted(judgement.verdict) ? health.charge.reported.soc : NaN;
