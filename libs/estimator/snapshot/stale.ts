/** The snapshot cannot be continued from. Run the samples through a new estimator instead. */
export class StaleSnapshotError extends Error {
  override readonly name = 'StaleSnapshotError';
}

/** Whatever goes wrong in `read` is the snapshot's fault. */
export function orStale<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof StaleSnapshotError) throw cause;
    throw new StaleSnapshotError(`The snapshot cannot be used: ${(cause as Error).message}`, { cause });
  }
}
