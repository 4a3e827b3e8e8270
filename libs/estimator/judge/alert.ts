export const ALERT_KINDS = [
  'CELL_OVERVOLTAGE',
  'CELL_UNDERVOLTAGE',
  'OVERCURRENT',
  'OVER_TEMPERATURE',
  'UNDER_TEMPERATURE',
  'THERMAL_RUNAWAY',
  'INSULATION_LOW',
  'CELL_BROKEN',
  'CELL_HIGH_RESISTANCE',
  'CELL_LOW_CAPACITY',
  'CELL_SELF_DISCHARGE',
  'CELL_IMBALANCE',
  'PACK_SELF_DISCHARGE',
  'SENSOR_FAULT',
  'BMS_SOC_DRIFT',
  'LOW_SOC',
  'LOW_SOH',
  'RANGE_SHORTFALL',
  'TELEMETRY_SILENT',
  'FAST_FADE',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

export const SEVERITIES = ['INFO', 'WARNING', 'CRITICAL'] as const;
export type Severity = (typeof SEVERITIES)[number];
export const rankOf = (severity: Severity): number => SEVERITIES.indexOf(severity);

const SAFETY_KINDS: readonly AlertKind[] = [
  'THERMAL_RUNAWAY',
  'CELL_BROKEN',
  'CELL_SELF_DISCHARGE',
  'INSULATION_LOW',
  'CELL_OVERVOLTAGE',
  'CELL_UNDERVOLTAGE',
  'OVERCURRENT',
  'OVER_TEMPERATURE',
];

/** Such an alert stays in the queue after its condition has cleared, until a person resolves it. */
export const isSafetyAlert = ({ kind, severity }: { kind: AlertKind; severity: Severity }): boolean =>
  severity === 'CRITICAL' || SAFETY_KINDS.includes(kind);

/** What a detector has found. */
export interface Finding {
  kind: AlertKind;
  /** Tells faults of one kind apart: a cell's number, or a sensor problem's name. */
  subject?: string;
  severity: Severity;
  cell?: number | null;
  value: number;
  expected: number;
  unit: string;
  sinceMs: number;
  /** A sentence without its full stop; "since" and the action are added to it. */
  observation: string;
  action: string;
}

/** One fault, from the sample that raised it until it has stayed away for a day. */
export interface Episode {
  key: string;
  kind: AlertKind;
  /** The highest reached. */
  severity: Severity;
  cell: number | null;
  raisedAtMs: number;
  clearedAtMs: number | null;
  sinceMs: number;
  /** 1, plus the times it came back. */
  occurrences: number;
  value: number;
  expected: number;
  unit: string;
  message: string;
  action: string;
}

export const keyOf = (kind: AlertKind, subject?: string): string => (subject ? `${kind}:${subject}` : kind);
