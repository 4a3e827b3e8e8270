/** What the estimator says of each sample: cleaned measurements, then estimates. Append only: stored rows follow this order. */
export const ESTIMATE_FIELDS = [
  'currentA',
  'voltageV',
  'cellMinV',
  'cellMaxV',
  'temperatureMinC',
  'temperatureMaxC',
  'ambientC',
  'bmsSoc',
  'speedKph',
  'odometerKm',
  'insulationKohm',
  'soc',
  'socSigma',
  'soh',
  'sohSigma',
  'capacityAh',
  'energyKwh',
  'rangeKm',
  'maxChargeA',
  'maxDischargeA',
  'modelVoltageV',
  'coreTemperatureC',
  'specificGravity',
  'operatingState',
  'maxChargeKw',
  'maxDischargeKw',
  'weakestCellSoc',
  'resistanceOhm',
  'sohResistance',
  'equivalentCycles',
  'expectedLife',
  'cellSpreadV',
] as const;

export type EstimateField = (typeof ESTIMATE_FIELDS)[number];

/** NaN is "unknown". `operatingState` is an index into `OPERATING_STATES`. */
export type Estimates = Record<EstimateField, number>;

const UNKNOWN = Object.fromEntries(ESTIMATE_FIELDS.map((field) => [field, NaN])) as Estimates;

export const unknownEstimates = (): Estimates => ({ ...UNKNOWN });
