import { DAY_MS } from '../math/units.js';
import { ALERT_KINDS, keyOf, rankOf, SEVERITIES, type AlertKind, type Episode, type Finding } from './alert.js';
import { episodeOf } from './wording.js';
import { aNumber, UNSAVED, type Layout } from '../phase/saved.js';

/** A fault that is back within this time is the same fault. */
export const RETURN_WINDOW_MS = DAY_MS;
/** Evidence is rewritten when the measured value has moved this much further from what was expected. */
const WORSE_BY = 1.25;
/** Keeps the state bounded, and an operator's queue readable, when a whole pack goes wrong. */
const MOST_PER_KIND = 8;

const episodeState: Layout<Episode> = (saved) => ({
  key: saved.text(),
  kind: saved.choice(ALERT_KINDS),
  severity: saved.choice(SEVERITIES),
  cell: saved.optional(aNumber),
  raisedAtMs: saved.number(),
  clearedAtMs: saved.optional(aNumber),
  sinceMs: saved.number(),
  occurrences: saved.number(),
  value: saved.number(),
  expected: saved.number(),
  unit: saved.text(),
  message: saved.text(),
  action: saved.text(),
});

export const alertsState = (saved = UNSAVED) => ({ episodes: saved.list(episodeState) });

/** Turns findings into episodes: one per fault, which escalates, clears and may return. */
export class AlertBook {
  timeMs = NaN;
  private readonly changed = new Set<Episode>();

  constructor(private readonly state: ReturnType<typeof alertsState>) {}

  active(kind: AlertKind, subject?: string): Episode | undefined {
    for (const episode of this.state.episodes) {
      if (
        episode.kind === kind &&
        episode.clearedAtMs === null &&
        (subject === undefined || episode.key === keyOf(kind, subject))
      )
        return episode;
    }
    return undefined;
  }

  allActive(kind?: AlertKind): Episode[] {
    return this.state.episodes.filter((episode) => episode.clearedAtMs === null && (!kind || episode.kind === kind));
  }

  raise(finding: Finding): void {
    const { state } = this;
    state.episodes = state.episodes.filter(
      ({ clearedAtMs }) => clearedAtMs === null || this.timeMs - clearedAtMs <= RETURN_WINDOW_MS,
    );
    const key = keyOf(finding.kind, finding.subject);
    const known = state.episodes.find((episode) => episode.key === key);
    if (!known) {
      if (this.allActive(finding.kind).length >= MOST_PER_KIND) return;
      const episode = episodeOf(finding, this.timeMs);
      state.episodes.push(episode);
      this.changed.add(episode);
      return;
    }
    const rise = rankOf(finding.severity) - rankOf(known.severity);
    const isWorse = Math.abs(finding.value - finding.expected) > WORSE_BY * Math.abs(known.value - known.expected);
    if (known.clearedAtMs !== null) {
      known.clearedAtMs = null;
      known.occurrences++;
      this.changed.add(known);
    }
    if (rise > 0 || (rise === 0 && isWorse)) {
      const { raisedAtMs, occurrences } = known;
      Object.assign(known, episodeOf({ ...finding, sinceMs: Math.min(known.sinceMs, finding.sinceMs) }, raisedAtMs), {
        occurrences,
      });
      this.changed.add(known);
    }
  }

  clear(kind: AlertKind, subject?: string): void {
    const episode = this.active(kind, subject);
    if (episode) this.end(episode);
  }

  end(episode: Episode): void {
    episode.clearedAtMs = this.timeMs;
    this.changed.add(episode);
  }

  /** Copies of the episodes that changed since the last call. */
  takeChanges(): Episode[] {
    const changes = [...this.changed].map((episode) => ({ ...episode }));
    this.changed.clear();
    return changes;
  }
}
