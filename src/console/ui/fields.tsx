import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { words } from "../format.ts";

export interface Bound<T> {
  value: T;
  set(value: T): void;
}

type Labelled<T> = Bound<T> & { label: string };

interface TextProps extends Labelled<string> {
  placeholder?: string;
  /** The keyboard that a phone offers. */
  mode?: "numeric" | "decimal" | undefined;
  type?: "text" | "password" | "search" | "datetime-local";
  required?: boolean;
}

export function TextField({ label, value, set, mode, type = "text", ...input }: TextProps): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <input
        {...input}
        // Preact types each kind of input apart. All of these take the same attributes.
        type={type as "text"}
        value={value}
        inputMode={mode}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => set(event.currentTarget.value)}
      />
    </label>
  );
}

interface ChoiceProps<T extends string> {
  label: string;
  value: T;
  set(value: NoInfer<T>): void;
  options: readonly NoInfer<T>[];
  nameOf?(option: NoInfer<T>): string;
}

function plainName(option: string): string {
  return option === "" ? "None" : words(option);
}

export function SelectField<T extends string>({
  label,
  value,
  set,
  options,
  nameOf = plainName,
}: ChoiceProps<T>): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => set(event.currentTarget.value as T)}>
        {options.map((option) => (
          <option key={option} value={option}>
            {nameOf(option)}
          </option>
        ))}
      </select>
    </div>
  );
}

/** Radio buttons that look like one switch. */
export function Segments<T extends string>({ label, value, set, options, nameOf = plainName }: ChoiceProps<T>): VNode {
  const name = useId();
  return (
    <fieldset class="segments" aria-label={label}>
      {options.map((option) => (
        <label key={option} data-option={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => set(option)} />
          {nameOf(option)}
        </label>
      ))}
    </fieldset>
  );
}

export function CheckField({ label, value, set }: Labelled<boolean>): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => set(event.currentTarget.checked)} />
      {label}
    </label>
  );
}
