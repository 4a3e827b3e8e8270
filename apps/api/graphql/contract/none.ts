/** Compiles only where `Faults` is empty. Otherwise the error names them. */
export type None<Faults extends never> = Faults;
