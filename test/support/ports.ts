import { freePort } from '#database/embedded/embedded-postgres.js';

/** Until something listens on a free port, it may be handed out again. */
export async function distinctPorts(count) {
  const ports = new Set();
  while (ports.size < count) ports.add(await freePort());
  return [...ports];
}
