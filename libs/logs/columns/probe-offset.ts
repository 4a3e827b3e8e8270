import { quantile } from '#estimator/math/statistics.js';
import { readChannel, standardName, type Channel } from './channel.js';
import { question } from '../questions.js';
import type { Survey } from '../survey.js';
import { QUANTITY_OF } from '#telemetry/units.js';

/** GB/T 32960 and SAE J1939 send temperatures with 40 added. */
const USUAL_OFFSET_K = 40;
/** A pack that is often hotter than this is more likely misread. */
const HOTTEST_TYPICAL_C = 52;
const MATCH_K = 5;

/** Takes the offset off probes that carry one. The pack's own maximum or minimum shows whether they do. */
export function settleProbeOffset(survey: Survey, channels: Channel[]): void {
  const typicalC = (group: Channel[], share = 0.5): number =>
    quantile(
      survey.head
        .slice(0, 2000)
        .flatMap(({ cells }) => group.map((channel) => readChannel(channel, cells, survey.decimal) ?? NaN))
        .filter((celsius) => celsius !== 0 && celsius > -40 && celsius < 200),
      share,
    );
  const isOpen = ({ column: { guess } }: Channel): boolean => guess?.certainty !== 'standard';
  const temperatures = channels.filter(({ target }) => QUANTITY_OF[target] === 'temperature' && target !== 'ambientC');
  const probes = temperatures.filter((channel) => channel.target === 'probe');
  const extremes = temperatures.filter((channel) => channel.target !== 'probe');
  const [probeC, extremeC] = [typicalC(probes), typicalC(extremes)];
  const onlyProbesCarryIt = Math.abs(probeC - extremeC - USUAL_OFFSET_K) < MATCH_K;
  const carriers = (onlyProbesCarryIt ? probes : temperatures).filter(isOpen);
  if (carriers.length === 0) return;
  const unitless = carriers.filter(({ column, unit }) => !column.guess?.unit && unit.name === 'C');
  // A pack that heats up from a usual temperature is no question.
  const isOddlyHot = typicalC(unitless, typicalC(unitless, 0.1) > USUAL_OFFSET_K ? 0.9 : 0.5) > HOTTEST_TYPICAL_C;
  if (survey.options.probeOffset === undefined && !onlyProbesCarryIt && isOddlyHot) {
    throw question(
      `"${unitless[0].column.name}" reaches ${typicalC(unitless, 0.9).toFixed(0)}, which may be °C with ${USUAL_OFFSET_K} added, °F, or a hot pack. Say which with --probe-offset ${USUAL_OFFSET_K}, with --map "COLUMN=temperature_1_c:F", or with --probe-offset 0.`,
      [
        { label: `°C with ${USUAL_OFFSET_K} added`, options: { probeOffset: USUAL_OFFSET_K } },
        {
          label: '°F',
          options: {
            columns: Object.fromEntries(unitless.map((each) => [each.column.name, `${standardName(each)}:F`])),
          },
        },
        { label: 'a hot pack', options: { probeOffset: 0 } },
      ],
    );
  }
  const offsetK = (survey.options.probeOffset ??= onlyProbesCarryIt ? USUAL_OFFSET_K : undefined) ?? 0;
  if (offsetK === 0) return;
  for (const channel of carriers) channel.unit = { ...channel.unit, offset: channel.unit.offset - offsetK };
  survey.notices.push(
    `${offsetK} is taken off the ${onlyProbesCarryIt ? "probes, which read that much over the pack's own extremes" : 'temperatures'}.`,
  );
}
