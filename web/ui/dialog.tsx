import { signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Question {
  title: string;
  body?: ComponentChildren;
  /** With this, it asks for a text. `check` gives what is wrong with one. */
  field?: { label: string; value: string; check?(text: string): string | undefined };
  /** Without this, it only tells. */
  confirm?: { label: string; act(text: string): void };
}

const question = signal<Question | undefined>();

export function ask(next: Question): void {
  question.value = next;
}

export function Dialog(): JSX.Element | null {
  const dialog = useRef<HTMLDialogElement>(null);
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    dialog.current?.showModal();
    input.current?.select();
  }, [question.value]);
  if (!question.value) return null;
  const { title, body, field, confirm } = question.value;
  const onSubmit = (event: Event): void => {
    const text = input.current?.value.trim() ?? '';
    input.current?.setCustomValidity(field?.check?.(text) ?? '');
    if (input.current?.reportValidity() === false) event.preventDefault();
    else confirm?.act(text);
  };
  return (
    <dialog ref={dialog} aria-label={title} onClose={() => (question.value = undefined)}>
      <form method="dialog" onSubmit={onSubmit}>
        <h2>{title}</h2>
        {body}
        {field && (
          <label>
            {field.label}
            <input
              ref={input}
              defaultValue={field.value}
              spellcheck={false}
              onInput={({ currentTarget }) => currentTarget.setCustomValidity('')}
            />
          </label>
        )}
        <footer>
          <button type="button" class="button" onClick={() => dialog.current?.close()}>
            {confirm ? 'Cancel' : 'Close'}
          </button>
          {confirm && <button class="button primary">{confirm.label}</button>}
        </footer>
      </form>
    </dialog>
  );
}
