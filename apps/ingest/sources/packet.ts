const LAST_ID = 65_535;

/** What a QoS 1 message is known by if it comes again. */
export interface Packet {
  id: number;
  /** Of its topic and payload. */
  print: number;
  isMarkedResent: boolean;
  /** The broker had it before this connection. */
  hasWaited: boolean;
}

/** Most brokers number a session's messages one after another. */
export const isNextId = (id: number, beforeId: number | undefined): boolean =>
  beforeId !== undefined && id === (beforeId % LAST_ID) + 1;
