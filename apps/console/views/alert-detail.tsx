import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { graphql } from '../data/api';
import {
  AcknowledgeAlertDocument,
  AlertDetailDocument,
  AssignAlertDocument,
  NoteAlertDocument,
  ResolveAlertDocument,
  SnoozeAlertDocument,
  type AlertKind,
  type DetailedAlertFragment,
} from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { dateTime, DAY_MS, HOUR_MS, inOwnTerms, words } from '../format';
import { CellEvidence } from '../parts/cell-evidence';
import { Action, Choice, Form, TextField } from '../parts/form';
import { filled, textOf, type Values } from '../parts/form-values';
import { HistoryPlot, SUBJECTS, type Subject } from '../parts/history-plot';
import { Loaded } from '../parts/loaded';
import { SeverityBadge } from '../parts/marks';
import { linkTo } from '../route';

const SNOOZE_MS = 8 * HOUR_MS;

/** The plot that shows each kind of fault, and how much lead-in makes it plain. */
const EVIDENCE: Partial<Record<AlertKind, [Subject, leadMs: number]>> = {
  OVERCURRENT: [SUBJECTS.current, HOUR_MS],
  OVER_TEMPERATURE: [SUBJECTS.temperature, 2 * HOUR_MS],
  UNDER_TEMPERATURE: [SUBJECTS.temperature, 2 * HOUR_MS],
  THERMAL_RUNAWAY: [SUBJECTS.temperature, HOUR_MS / 6],
  INSULATION_LOW: [SUBJECTS.insulation, DAY_MS],
  PACK_SELF_DISCHARGE: [SUBJECTS.soc, DAY_MS],
  BMS_SOC_DRIFT: [SUBJECTS.soc, DAY_MS],
  LOW_SOC: [SUBJECTS.soc, DAY_MS],
  RANGE_SHORTFALL: [SUBJECTS.soc, DAY_MS],
  TELEMETRY_SILENT: [SUBJECTS.soc, DAY_MS],
  LOW_SOH: [SUBJECTS.soh, 60 * DAY_MS],
  FAST_FADE: [SUBJECTS.soh, 60 * DAY_MS],
  CELL_OVERVOLTAGE: [SUBJECTS.cells, HOUR_MS],
  CELL_UNDERVOLTAGE: [SUBJECTS.cells, HOUR_MS],
  CELL_BROKEN: [SUBJECTS.cells, HOUR_MS],
};

function Evidence({ alert }: { alert: DetailedAlertFragment }): JSX.Element {
  const known = EVIDENCE[alert.kind];
  const isProbe = alert.kind === 'SENSOR_FAULT' && alert.message.includes('probe');
  const [subject, leadMs] =
    known ??
    (alert.kind === 'SENSOR_FAULT'
      ? [isProbe ? SUBJECTS.temperature : SUBJECTS.cells, 6 * HOUR_MS]
      : [SUBJECTS.cells, 7 * DAY_MS]);
  const markMs = Date.parse(alert.raisedAt);
  const latestMs = Math.ceil(Date.parse(alert.pack.state?.time ?? alert.raisedAt) / 60_000) * 60_000;
  const firstMs = alert.pack.state ? Date.parse(alert.pack.state.usage.since) - 60_000 : 0;
  const span = {
    fromMs: Math.max(firstMs, Math.min(Date.parse(alert.since), latestMs) - leadMs),
    toMs: Math.max(markMs + leadMs / 50, Math.min(markMs + 2 * leadMs, latestMs)),
  };
  const cell = known ? null : alert.cell;
  return (
    <>
      <p class="quiet">
        {cell ? `Cell ${cell} against the median, mV` : subject.title}. The upright line is when the alert was raised.
      </p>
      {cell ? (
        <CellEvidence alertId={alert.id} cell={cell} markMs={markMs} />
      ) : (
        <HistoryPlot packId={alert.packId} subject={subject} span={span} markMs={markMs} />
      )}
    </>
  );
}

export function AlertDetail({
  id,
  me,
  changedAtMs,
  onChange,
}: {
  id: string;
  /** As an assignee. */
  me: string;
  changedAtMs?: number;
  onChange: () => void;
}): JSX.Element {
  const result = useQuery(AlertDetailDocument, { id });
  useEffect(result.reload, [changedAtMs]);
  const assign = (assignee: string | null): Promise<void> =>
    graphql(AssignAlertDocument, { id, assignee }).then(onChange);
  const addNote = async ({ note }: Values, form: HTMLFormElement): Promise<void> => {
    await graphql(NoteAlertDocument, { id, note: filled(textOf(note), 'note') });
    onChange();
    form.reset();
  };
  return (
    <section class="card detail" aria-label="Alert">
      <Loaded result={result}>
        {({ alert, people }) =>
          !alert ? (
            <p>There is no such alert.</p>
          ) : (
            <>
              <h2>
                <SeverityBadge severity={alert.severity} /> {words(alert.kind)} on{' '}
                <a href={linkTo('packs', alert.packId)}>{alert.packId}</a>
              </h2>
              <p>{inOwnTerms(alert.message)}</p>
              <p class="quiet">
                {words(alert.status)}. Raised {dateTime(alert.raisedAt)}
                {alert.clearedAt && `, cleared ${dateTime(alert.clearedAt)}`}.
              </p>
              <Evidence alert={alert} />
              {alert.status !== 'RESOLVED' && (
                <p class="row">
                  {alert.status === 'OPEN' && (
                    <Action onClick={() => graphql(AcknowledgeAlertDocument, { id }).then(onChange)}>
                      Acknowledge
                    </Action>
                  )}
                  <Action onClick={() => graphql(ResolveAlertDocument, { id }).then(onChange)}>Resolve</Action>
                  <Action
                    onClick={() => graphql(SnoozeAlertDocument, { id, until: Date.now() + SNOOZE_MS }).then(onChange)}
                  >
                    Snooze 8 h
                  </Action>
                  {alert.assignee !== me && <Action onClick={() => assign(me)}>Take it</Action>}
                </p>
              )}
              <div class="row">
                <Form action="Add note" onSubmit={addNote}>
                  <TextField label="Note" name="note" required />
                </Form>
                <Form key={alert.assignee} action="Assign" onSubmit={({ assignee }) => assign(textOf(assignee))}>
                  {people.length === 0 ? (
                    <TextField label="Assignee" name="assignee" initial={alert.assignee} />
                  ) : (
                    <Choice
                      label="Assignee"
                      name="assignee"
                      initial={alert.assignee}
                      blank="Nobody"
                      options={[...new Set([...people.map(({ email }) => email), alert.assignee ?? me])]}
                      names={Object.fromEntries(
                        people.map(({ email, name }) => [email, name ? `${name} (${email})` : email]),
                      )}
                    />
                  )}
                </Form>
              </div>
              {alert.events.map(({ at, action, actor, note }, index) => (
                <p key={index} class="quiet">
                  {dateTime(at)} {words(action)}
                  {actor && ` by ${actor}`}
                  {note && `: ${note}`}
                </p>
              ))}
            </>
          )
        }
      </Loaded>
    </section>
  );
}
