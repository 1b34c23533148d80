import type { Stride } from '../../src/tools/debug/goals.js';
import { isLoaded, machine, runOrPause } from '../state/machine.js';
import { attempt } from '../state/notices.js';
import type { IconName } from './icon.js';

function step(stride: Stride, direction: 'forward' | 'back' = 'forward'): () => void {
  return () => attempt(machine.step(stride, direction));
}

export const MOVES: { icon: IconName; label: string; keys: string; act(): void }[] = [
  {
    icon: 'rewind',
    label: 'Run back to a breakpoint',
    keys: 'Shift+F8',
    act: () => attempt(machine.runBack()),
  },
  { icon: 'back', label: 'Step back', keys: 'F7', act: step('into', 'back') },
  { icon: 'over', label: 'Step over', keys: 'F10', act: step('over') },
  { icon: 'into', label: 'Step into', keys: 'F11', act: step('into') },
  { icon: 'out', label: 'Step out', keys: 'Shift+F11', act: step('out') },
];
const SHORTCUTS = new Map([['F8', runOrPause], ...MOVES.map(({ keys, act: move }) => [keys, move] as const)]);

export function listenToShortcuts(): void {
  addEventListener('keydown', (event) => {
    const shortcut = SHORTCUTS.get(`${event.shiftKey ? 'Shift+' : ''}${event.key}`);
    if (!shortcut || !isLoaded.value) return;
    event.preventDefault();
    shortcut();
  });
}
