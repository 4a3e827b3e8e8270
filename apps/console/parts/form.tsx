import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { words } from '../format';
import { valuesOf, type Values } from './form-values';

function useAction(): { isBusy: boolean; failure: JSX.Element | null; run: (work: () => Promise<unknown>) => void } {
  const [state, setState] = useState<{ isBusy: boolean; error?: string }>({ isBusy: false });
  const run = (work: () => Promise<unknown>): void => {
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: Error) => setState({ isBusy: false, error: error.message }),
    );
  };
  return {
    isBusy: state.isBusy,
    failure: state.error ? (
      <p class="error" role="alert">
        ✕ {state.error}
      </p>
    ) : null,
    run,
  };
}

export function Form({
  action,
  onSubmit,
  children,
}: {
  action: string;
  onSubmit: (values: Values, form: HTMLFormElement) => Promise<unknown>;
  children: ComponentChildren;
}): JSX.Element {
  const { isBusy, failure, run } = useAction();
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        const form = event.currentTarget;
        run(() => onSubmit(valuesOf(form), form));
      }}
    >
      <div class="row">
        {children}
        <button class="primary" disabled={isBusy}>
          {action}
        </button>
      </div>
      {failure}
    </form>
  );
}

/** A button that shows when its work is under way, and why it failed. */
export function Action({
  onClick,
  children,
}: {
  onClick: () => Promise<unknown>;
  children: ComponentChildren;
}): JSX.Element {
  const { isBusy, failure, run } = useAction();
  return (
    <>
      <button type="button" disabled={isBusy} onClick={() => run(onClick)}>
        {children}
      </button>
      {failure}
    </>
  );
}

interface FieldProps {
  label: string;
  name: string;
  initial?: string | number | null;
  required?: boolean;
  /** Shown while it is empty. */
  hint?: string;
}

export const TextField = ({ label, name, initial, required, hint }: FieldProps): JSX.Element => (
  <label>
    {label}
    <input name={name} defaultValue={String(initial ?? '')} required={required} placeholder={hint} autocomplete="off" />
  </label>
);

export const SecretField = ({
  label,
  name,
  required,
  hint,
  fill = 'new-password',
}: FieldProps & { fill?: string }): JSX.Element => (
  <label>
    {label}
    <input type="password" name={name} required={required} placeholder={hint} autocomplete={fill} />
  </label>
);

export const TextArea = ({ label, name, initial, hint }: FieldProps): JSX.Element => (
  <label class="whole">
    {label}
    <textarea name={name} rows={4} defaultValue={String(initial ?? '')} placeholder={hint} spellcheck={false} />
  </label>
);

export const NumberField = ({ label, name, initial, required }: FieldProps): JSX.Element => (
  <label>
    {label}
    <input type="number" step="any" name={name} defaultValue={String(initial ?? '')} required={required} />
  </label>
);

export function Choice({
  label,
  name,
  initial,
  options,
  names,
  blank,
}: FieldProps & { options: string[]; names?: Record<string, string>; blank?: string }): JSX.Element {
  const [value, setValue] = useState(String(initial ?? (blank ? '' : options[0])));
  return (
    <label>
      {label}
      <select name={name} value={value} onChange={(event) => setValue(event.currentTarget.value)}>
        {blank && <option value="">{blank}</option>}
        {options.map((option) => (
          <option key={option} value={option}>
            {names?.[option] ?? (/^[A-Z_]{4,}$/.test(option) ? words(option) : option)}
          </option>
        ))}
      </select>
    </label>
  );
}
