import type { ComponentChildren, JSX } from 'preact';
import type { Severity } from '../data/generated/operations';
import { ago, isStale, words } from '../format';

/** Shape and word carry the meaning; colour only repeats it. */
const SHAPES: Record<Severity, string> = { CRITICAL: '◆', WARNING: '▲', INFO: '●' };

export const SeverityBadge = ({ severity }: { severity: Severity }): JSX.Element => (
  <span class={`badge ${severity}`}>
    {SHAPES[severity]} {words(severity)}
  </span>
);

export const Age = ({ time }: { time: string | null | undefined }): JSX.Element =>
  time && isStale(time) ? <span class="stale">{ago(time)} (stale)</span> : <>{ago(time)}</>;

export const Tile = ({
  label,
  value,
  children,
}: {
  label: string;
  value: ComponentChildren;
  children?: ComponentChildren;
}): JSX.Element => (
  <div class="card">
    <span class="quiet">{label}</span>
    <strong>{value}</strong>
    <span class="quiet">{children}</span>
  </div>
);

export const Card = ({ title, children }: { title: string; children: ComponentChildren }): JSX.Element => (
  <section class="card" aria-label={title}>
    <h2>{title}</h2>
    {children}
  </section>
);

export const Table = ({ heads, children }: { heads: string[]; children: ComponentChildren }): JSX.Element => (
  <div class="scroll">
    <table>
      <thead>
        <tr>
          {heads.map((head) => (
            <th key={head}>{head}</th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  </div>
);
