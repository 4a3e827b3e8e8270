export type Severity = 'INFO' | 'WARNING' | 'CRITICAL';

export interface Page<Node> {
  nodes: Node[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}
export const PAGE = 'totalCount pageInfo { hasNextPage endCursor }';

export interface Point {
  time: string;
  value: number;
  min: number;
  max: number;
  gapBefore: boolean;
}

export interface Span {
  fromMs: number;
  toMs: number;
}

export interface Alert {
  id: string;
  packId: string;
  kind: string;
  severity: Severity;
  status: string;
  cell: number | null;
  message: string;
  raisedAt: string;
  clearedAt: string | null;
  since: string;
  assignee: string | null;
}
export const ALERT = 'id packId kind severity status cell message raisedAt clearedAt since assignee';

export interface RangeCheck {
  feasible: boolean;
  probability: number;
  requiredKwh: number;
  availableKwh: number;
  arrivalSoc: number;
  chargeNeededKwh: number;
  feasibleWhenFull: boolean;
  asOf: string;
  stale: boolean;
}
export const RANGE_CHECK =
  'feasible probability requiredKwh availableKwh arrivalSoc chargeNeededKwh feasibleWhenFull asOf stale';
