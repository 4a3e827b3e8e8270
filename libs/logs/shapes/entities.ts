import { guessColumn, isForeignWord } from '../columns/column-names.js';

const MAIN_READINGS = ['currentA', 'voltageV', 'bmsSoc', 'odometerKm'];

/** The words in front of a name that is plainly a pack's reading. */
function ownerOf(words: string[]): string | undefined {
  const count = words.findIndex((word, at) => {
    const guess = /^\d/.test(word) ? null : guessColumn(words.slice(at).join('_'));
    return guess && guess.certainty !== 'doubtful' && MAIN_READINGS.includes(guess.target);
  });
  return count > 0 && !isForeignWord(words[count - 1]) ? words.slice(0, count).join('_') : undefined;
}

/** Home automation names an entity `sensor.DEVICE_READING`. Gives each id's device, if it is a vehicle, and the rest. */
export function splitEntities(ids: string[]): Map<string, { vehicle: string; name: string }> {
  const bare = (id: string): string => id.replace(/^[a-z_]+\./, '');
  const owners = [...new Set(ids.flatMap((id) => ownerOf(bare(id).split('_')) ?? []))];
  const vehicles = owners.filter(
    (owner) => !owners.some((other) => /^_\D/.test(owner.slice(other.length)) && owner.startsWith(other)),
  );
  return new Map(
    ids.map((id) => {
      const vehicle = vehicles.findLast((each) => bare(id).startsWith(`${each}_`)) ?? '';
      return [id, { vehicle, name: bare(id).slice(vehicle ? vehicle.length + 1 : 0) }];
    }),
  );
}
