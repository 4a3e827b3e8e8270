// A form's values, narrowed to what an operation's variables take.

/** An empty field is null, and a number field's value a number. */
type Value = string | number | null;
export type Values = Record<string, Value>;

export function valuesOf(form: HTMLFormElement): Values {
  const fields = [...form.querySelectorAll<HTMLInputElement>('[name]')];
  return Object.fromEntries(
    fields.map(({ name, type, value }) => [
      name,
      value.trim() === '' ? null : type === 'number' ? Number(value) : type === 'password' ? value : value.trim(),
    ]),
  );
}

export const textOf = (value: Value): string | null => (value === null ? null : String(value));

export const numberOf = (value: Value): number | null => (value === null ? null : Number(value));

export const choiceOf = <Option extends string>(options: Record<string, Option>, value: Value): Option | null =>
  Object.values(options).find((option) => option === value) ?? null;

/** The browser lets a required field pass that holds only spaces. */
export function filled<Given>(value: Given | null, what: string): Given {
  if (value === null) throw new Error(`Fill in the ${what}.`);
  return value;
}
