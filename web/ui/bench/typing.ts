import { strokeOf } from '../../../src/parts/keyboard/us-layout.js';
import { act, allParts, isLoaded, view } from '../../state/machine.js';

const SHIFTS = ['ShiftLeft', 'ShiftRight'];

/** From the browser's name for a key's position to a board file's. */
const RENAMINGS: [RegExp, string][] = [
  [/^(?:Key|Digit|Arrow)(.+)/, '$1'],
  [/^(Bracket|Shift|Alt|Meta|Control)(Left|Right)$/, '$2$1'],
  [/Control$/, 'Ctrl'],
  [/^Numpad/, 'Pad'],
  [/Divide$/, 'Slash'],
  [/Multiply$/, 'Star'],
  [/Subtract$/, 'Minus'],
  [/Add$/, 'Plus'],
  [/Decimal$/, 'Period'],
  [/^ContextMenu$/, 'Menu'],
];

function keyNameOf(code: string): string {
  return RENAMINGS.reduce((name, [pattern, replacement]) => name.replace(pattern, replacement), code);
}

/** Someone who works the page with the mouse expects Space and Enter to type, whatever button was clicked last. */
let usesPointer = false;

/** Whether a key is meant for the board. Those that work the page or the browser are not. */
function isForBoard({ target, key, ctrlKey, metaKey, altKey, defaultPrevented }: KeyboardEvent): boolean {
  if (defaultPrevented || ctrlKey || metaKey || altKey || /^(Tab|F\d+)$/.test(key)) return false;
  const element = target as HTMLElement;
  const { now, end } = view.clock.value;
  // An input in the past replaces the recorded future, which a stray key or the Shift of a shortcut must not do.
  if (element.matches('.screen-text')) return now === end || key !== 'Shift';
  if (
    now < end ||
    element.closest('.cm-editor, dialog, select, input:not([type=range], [role=switch]), .timeline')
  )
    return false;
  if (element === document.body) return true;
  return /^( |Enter)$/.test(key)
    ? usesPointer && view.status.value.isRunning
    : !/^(Arrow.*|Home|End|Page.*)$/.test(key);
}

/** The computer on the board has the US layout, so a character from another layout needs another key. */
function strokeFor(event: KeyboardEvent): { key: string; shift: boolean } {
  const { key, code, shiftKey } = event;
  const stroke = /^\S$/.test(key) && !code.startsWith('Numpad') ? strokeOf(key) : undefined;
  if (!stroke) return { key: keyNameOf(code), shift: shiftKey };
  const isLocked = /[a-z]/i.test(key) && event.getModifierState('CapsLock');
  return { key: stroke.key, shift: stroke.shift !== isLocked };
}

/** By the browser's name for the key that holds it. */
const held = new Map<string, { part: string; value: string }>();

/** Gives false if the board has no such key. */
function press(code: string, value: string): boolean {
  const hasIt = ({ name }: { name: string }): boolean => name.toLowerCase() === value.toLowerCase();
  const part = allParts.value.find(({ keys }) => keys.some(hasIt))?.name;
  if (part && !held.has(code)) {
    held.set(code, { part, value });
    act({ part, value, action: 'press' });
  }
  return part !== undefined;
}

function release(code: string): void {
  const key = held.get(code);
  held.delete(code);
  if (key && isLoaded.value) act({ ...key, action: 'release' });
}

/** Makes the user's keyboard press the keys of a matrix, on whichever board has them. */
export function listenToTyping(): void {
  const onPointerDown = (): void => {
    usesPointer = true;
    // The Shift of a Shift+click is not meant for the board.
    SHIFTS.forEach(release);
  };
  addEventListener('pointerdown', onPointerDown, true);
  addEventListener('keydown', (event) => {
    if (event.key === 'Tab') usesPointer = false;
    if (!isLoaded.value || !isForBoard(event)) return;
    const { code } = event;

    const { key, shift } = strokeFor(event);
    const lendsShift =
      shift && event.key !== 'Shift' && !event.repeat && !SHIFTS.some((each) => held.has(each));
    if (!shift) SHIFTS.forEach(release);
    if (lendsShift) press('lent', 'LeftShift');
    if (press(code, key)) event.preventDefault();
    release('lent');
    // On a Mac, Caps Lock goes down when it turns on and up only when it turns off.
    if (code === 'CapsLock') release(code);
  });
  addEventListener('keyup', ({ code }) => release(code));
  addEventListener('blur', () => [...held.keys()].forEach(release));
}
