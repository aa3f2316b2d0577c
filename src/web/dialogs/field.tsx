import type { VNode } from 'preact';
import { useId } from 'preact/hooks';

interface Props {
  readonly label: string;
  readonly value: string;
  readonly placeholder?: string;
  readonly isRequired?: boolean;
  readonly isCode?: boolean;
  readonly suggestions?: readonly (readonly [value: string, description: string])[];
  readonly onInput: (value: string) => void;
}

export function Field({ label, value, placeholder, isRequired, isCode, suggestions, onInput }: Props): VNode {
  const listId = useId();
  return (
    <label class="field">
      <span>{label}</span>
      <input
        class={isCode ? 'code' : undefined}
        value={value}
        placeholder={placeholder}
        required={isRequired}
        list={suggestions && listId}
        autocomplete="off"
        spellcheck={false}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
      />
      {suggestions && (
        <datalist id={listId}>
          {suggestions.map(([suggestion, description]) => (
            <option value={suggestion} label={description} />
          ))}
        </datalist>
      )}
    </label>
  );
}

export function Tick(props: { label: string; isOn: boolean | undefined; onChange: (isOn: boolean) => void }): VNode {
  return (
    <label class="field">
      <span>{props.label}</span>
      <input
        type="checkbox"
        checked={props.isOn ?? false}
        onChange={({ currentTarget }) => props.onChange(currentTarget.checked)}
      />
    </label>
  );
}
