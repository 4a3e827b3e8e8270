import type { JSX } from 'preact';
import type { PackRangeQueryVariables, VerdictFragment } from '../data/generated/operations';
import { ago, amount, inPlainWords, percent } from '../format';
import { NumberField } from './form';
import { filled, numberOf, type Values } from './form-values';

/** Under this chance a "yes" is shown as a close call. */
const SAFE_PROBABILITY = 0.9;

export const isSafe = (check: VerdictFragment | null): boolean =>
  check !== null && check.probability >= SAFE_PROBABILITY && !check.stale;

export const TripFields = (): JSX.Element => (
  <>
    <NumberField label="Distance" unit="km" name="distanceKm" required />
    <NumberField label="Temperature" unit="°C" name="temperatureC" />
    <NumberField label="Mean speed" unit="km/h" name="meanSpeedKph" />
    <NumberField label="Consumption" unit="kWh/km" name="consumptionKwhPerKm" />
  </>
);

export const tripOf = (values: Values): Omit<PackRangeQueryVariables, 'id'> => ({
  distanceKm: filled(numberOf(values.distanceKm), 'distance'),
  temperatureC: numberOf(values.temperatureC),
  meanSpeedKph: numberOf(values.meanSpeedKph),
  consumptionKwhPerKm: numberOf(values.consumptionKwhPerKm),
});

export function Verdict({
  check,
  unknownReason,
}: {
  check: VerdictFragment | null;
  unknownReason: string | null;
}): JSX.Element {
  if (!check)
    return (
      <span>
        <strong>? Not known.</strong> {inPlainWords(unknownReason ?? '')}
      </span>
    );
  const {
    feasible,
    probability,
    arrivalSoc,
    requiredKwh,
    availableKwh,
    chargeNeededKwh,
    feasibleWhenFull,
    stale,
    asOf,
  } = check;
  const [style, word] = !feasible
    ? ['error', '✕ No']
    : probability < SAFE_PROBABILITY
      ? ['stale', '▲ Barely']
      : ['good', '✓ Yes'];
  const chance = probability > 0.99 ? 'over 99 %' : probability < 0.01 ? 'under 1 %' : percent(probability);
  return (
    <span>
      <strong class={style}>{word}</strong>, with a chance of {chance}. Needs {amount(requiredKwh, 'kWh', 1)} of{' '}
      {amount(availableKwh, 'kWh', 1)}
      {feasible && `, and arrives with ${percent(arrivalSoc)}`}.{' '}
      {!feasibleWhenFull
        ? 'Even a full charge is not enough.'
        : chargeNeededKwh > 0 && `Charge ${amount(chargeNeededKwh, 'kWh', 1)} to be safe.`}{' '}
      {stale && <span class="stale">From data of {ago(asOf)}.</span>}
    </span>
  );
}
