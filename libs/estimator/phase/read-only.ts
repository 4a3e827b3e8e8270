/** What a phase may do with another's output: read it, to any depth. */
export type ReadOnly<Value> = Value extends (...args: never[]) => unknown
  ? Value
  : Value extends ArrayBufferView
    ? Readonly<Value>
    : { readonly [Key in keyof Value]: ReadOnly<Value[Key]> };
