import { MILLISECOND, SECOND } from '../../../base/time.js';
import type { Board, Input } from '../../../board/board.js';
import { led } from '../../../parts/led.js';
import type { DeviceFault, FindingLog } from '../finding-log.js';
import { hasPeers } from '../peers.js';
import { partsOf, stimuliOf, type Stimulus } from '../stimuli.js';
import { canReceive, keyFieldsOf } from './host-limits.js';
import { keysOf, stuckAfter } from './keys.js';
import type { Trial } from './trial.js';
import { isSwitch, LINGER, listOf, type User } from './user.js';

const SHORT_PRESS = 10 * LINGER;
/** Long enough for a button that acts only when it is held. */
const LONG_PRESS = 5 * SECOND;
const GLANCE = 20 * MILLISECOND;
const HINT =
  'check its pins against the firmware; if it does something that no host or LED shows, silence this';

/** Buttons, encoders and potentiometers, and a matrix with no key that a host knows by name. */
export function controlTrials(board: Board, findings: FindingLog): Trial[] {
  const keyboards = keysOf(board).flatMap(({ part, sends }) => (sends === undefined ? [] : part));
  const stimuli = stimuliOf(board).filter(({ input }) => !keyboards.includes(input.part));
  const known = new Map<number, string[]>();
  const findRestless = (user: User, time: number): string[] => {
    const restless = known.get(time) ?? restlessOutputs(user, time);
    known.set(time, restless);
    return restless;
  };
  const parts = new Set(stimuli.map(({ input }) => input.part));
  return [...parts].map((part) =>
    controlTrial(
      part,
      stimuli.filter(({ input }) => input.part === part),
      findings,
      findRestless,
    ),
  );
}

function controlTrial(
  part: string,
  stimuli: Stimulus[],
  findings: FindingLog,
  findRestless: (user: User, time: number) => string[],
): Trial {
  // What the host got from it at first use, which is all that the board file leaves open.
  let usual: string[] | undefined;
  return (user) => {
    const wanted = usual?.filter((name) => canReceive(user, name));
    if (wanted?.length === 0) {
      // A host that cannot take the control still sees the reports that it causes.
      for (const stimulus of stimuli) work(user, stimulus, 0);
      return undefined;
    }
    const arrived: string[] = [];
    const turns: number[][] = [];
    let moves = 0;
    let hasEffect = false;
    for (const stimulus of stimuli) {
      user.rewind();
      const before = { ...user.desktop.state.controls };
      for (const patience of [SHORT_PRESS, LONG_PRESS]) {
        const restless = usual ? [] : findRestless(user, 2 * (patience + 2 * LINGER));
        user.rewind();
        hasEffect = work(user, stimulus, patience, restless) || hasEffect;
        // On a later occasion an LED may blink, or light for a press that is too short for the host's control.
        if (hasEffect && (!wanted || arrived.length + user.arrived.length > 0)) break;
      }
      const stuck = stimulus.undo && stuckAfter(user, part, () => work(user, stimulus, SHORT_PRESS));
      if (stuck) return stuck;
      arrived.push(...user.arrived);
      moves += Number(user.arrived.length > 0);
      if (stimulus.input.action === 'turn') turns.push(directions(before, user.desktop.state.controls));
    }
    usual ??= arrived;

    const dead = (message: string, hint = HINT): DeviceFault => ({
      code: 'dead-control',
      severity: 'warning',
      message,
      hint,
    });
    if (wanted && !wanted.some((name) => arrived.includes(name)))
      return dead(`${part} no longer moves ${listOf(wanted)}`);
    if (!hasEffect) {
      const message = `${part} has no effect on the host, an LED or the EEPROM`;
      if (hasPeers(user.board)) {
        findings.undecided('dead-control', `${message}, but it may have one with the peers`);
        return undefined;
      }
      if (awaitsSuch(user, stimuli[0]) || !stimuli.some(({ input }) => isNoticed(user, input, SHORT_PRESS)))
        return dead(message);
      findings.undecided('dead-control', `${message}, although the firmware notices it`);
    }
    if (turns.length === 2 && moves === 1)
      return dead(
        `${part} moves ${listOf(arrived)} in one direction only`,
        'take the direction from both of its pins',
      );
    if (turns.length === 2 && turns[0].some(Boolean) && turns[0].join() === turns[1].join())
      return dead(
        `${part} moves ${listOf(arrived)} the same way in both directions`,
        'take the direction from both of its pins',
      );
    return undefined;
  };
}

/** Whether the device has told the host of buttons or keys, or of axes, as this part would need. */
function awaitsSuch(user: User, { undo }: Stimulus): boolean {
  const declared = Object.keys(user.desktop.state.controls);
  if (!undo) return declared.some((name) => !isSwitch(name));
  return (
    declared.some((name) => name.startsWith('button')) ||
    (!user.board.keyMatrix && keyFieldsOf(user).length > 0)
  );
}

/** Whether the firmware runs any differently for it. What a peripheral puts in RAM does not count. */
export function isNoticed(user: User, input: Input, time: number): boolean {
  const { chip, device } = user.board;
  const hardware = device.hardwareCells?.flatMap(({ cells }) => cells) ?? [];
  const [without, withIt] = [[], [input]].map((inputs) => {
    user.rewind();
    for (const each of inputs) user.act(each);
    user.wait(time);
    const { clock, ram } = chip.cpu;
    return [clock.instructions, ...ram.filter((_, cell) => !hardware.includes(cell))].join();
  });
  return without !== withIt;
}

/** Gives whether anything came of it. */
function work(user: User, { input, undo }: Stimulus, patience: number, restless: string[] = []): boolean {
  const changes = watchOutputs(user);
  const shows = (): boolean => changes().some((name) => !restless.includes(name));
  let hasEffect = false;
  for (const each of undo ? [input, undo] : [input]) {
    user.act(each);
    hasEffect ||= user.waitFor(shows, patience, GLANCE);
    user.wait(2 * LINGER);
  }
  return hasEffect;
}

/** What changes with nobody at the board, such as an LED that blinks, proves nothing. */
function restlessOutputs(user: User, duration: number): string[] {
  user.rewind();
  const changes = watchOutputs(user);
  const restless = new Set<string>();
  for (let time = 0; time < duration; time += GLANCE) {
    user.wait(GLANCE);
    for (const name of changes()) restless.add(name);
  }
  return [...restless];
}

/** The result names what differs from now: keys, controls, LEDs and the EEPROM. */
function watchOutputs(user: User): () => string[] {
  const { board } = user;
  const read = (): [name: string, value: unknown][] => [
    ...partsOf(board, led).map((name): [string, unknown] => [`LED ${name}`, board.read(name, 'lit')]),
    ['EEPROM', board.chip.own.eeprom?.join()],
  ];
  const before = read();
  return () => [
    ...user.arrived,
    ...read().flatMap(([name, value], index) => (value === before[index][1] ? [] : name)),
  ];
}

/** For each axis, the sign of its change. */
function directions(before: Record<string, number>, after: Record<string, number>): number[] {
  return Object.keys(after).flatMap((name) =>
    isSwitch(name) ? [] : Math.sign(after[name] - (before[name] ?? 0)),
  );
}
