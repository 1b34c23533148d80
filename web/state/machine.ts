import { batch, computed, type Signal, signal } from '@preact/signals';
import type { Input } from '../../src/board/board.js';
import { DEFAULT_DEVICE, DEVICES } from '../../src/devices/catalog.js';
import type { Device } from '../../src/isa/device.js';
import { connect } from '../rpc.js';
import type { Machine } from '../worker/machine.js';
import type { PinKey } from '../worker/pin-key.js';
import type { Speed } from '../worker/runner.js';
import type { View } from '../worker/view.js';
import { attempt, complain } from './notices.js';

/** In milliseconds. */
const FRAME_GAP = 33;

export const machine = connect<Machine>('machine', complain);

/** Its parts exist only while `isLoaded` is true. */
export const view = {} as { [Part in keyof View]: Signal<View[Part]> };
export const isLoaded = signal(false);
export const speed = signal<Speed>(1);
/** The pins of the part or key under the pointer. */
export const highlightedPins = signal<readonly PinKey[]>([]);
/** Goes up with each input, since that changes the history even while the clock stands still. */
export const inputs = signal(0);

/** A device holds functions, so only its name crosses over from a worker. */
export function deviceNamed(name: string | undefined): Device {
  return DEVICES.find((each) => each.name === name) ?? DEFAULT_DEVICE;
}

/** The main board and its peers. None while nothing is loaded. */
export const boards = computed(() => (isLoaded.value ? view.layouts.value : []));
export const allParts = computed(() => boards.value.flatMap(({ parts }) => parts));
/** The board that the debugger shows and steps. */
export const focused = computed(() => (isLoaded.value ? boards.value.at(view.cpu.value.board) : undefined));
/** That of its firmware as it runs, which may be older than the editor's. */
export const runningDevice = computed(() => deviceNamed(focused.value?.chip));

function show(frame: Partial<View> | undefined): void {
  const parts = view as Record<string, Signal<unknown>>;
  batch(() => {
    for (const [name, part] of Object.entries(frame ?? {})) (parts[name] ??= signal()).value = part;
    isLoaded.value = frame !== undefined;
  });
}

/** The page asks for each frame, so a busy or hidden page never has a queue of them to work off. */
export async function followMachine(): Promise<never> {
  for (;;) {
    await machine.frame().then(show, complain);
    await new Promise((resolve) => setTimeout(resolve, FRAME_GAP));
    if (document.hidden) await new Promise(requestAnimationFrame);
  }
}

export function act(input: Input): void {
  attempt(machine.act(input).then(() => inputs.value++));
}

export function setSpeed(value: Speed): void {
  speed.value = value;
  attempt(machine.setSpeed(value));
}

export function isMoving(): boolean {
  return isLoaded.value && (view.status.value.isRunning || view.status.value.isBusy);
}

export function runOrPause(): void {
  attempt(isMoving() ? machine.pause() : machine.run());
}

/** Takes the whole machine to a moment, and shows its source line. The focus goes to `board`. */
export function goTo(time: number, event?: string, board?: string): void {
  attempt(machine.goTo(time, event && `Jumped to: ${event}`, board));
}
