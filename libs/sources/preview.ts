import type { Reader } from './mapping/reports.js';
import type { Message } from './message.js';
import { OUTCOMES, read, Translation, type Trace } from './translation.js';

const MOST_SHOWN = 50;

/** What would become of messages that arrive together. */
export function preview(reader: Reader, messages: Message[]): Trace[] {
  const translation = new Translation(reader);
  for (const message of messages) translation.take(read(message, reader));
  translation.close();
  return OUTCOMES.flatMap((outcome) => translation.traces[outcome].slice(0, MOST_SHOWN).map((trace) => trace()));
}
