import { complete } from '../../../base/task.js';
import { MILLISECOND, SECOND } from '../../../base/time.js';
import type { Board } from '../../../board/board.js';
import { potentiometer } from '../../../parts/analog.js';
import { button } from '../../../parts/button.js';
import type { DeviceFault } from '../finding-log.js';
import { partsOf } from '../stimuli.js';
import { type Sweep, sweep, turnsBack } from './axes.js';
import type { Trial } from './trial.js';
import { LINGER, type User } from './user.js';

const IDLE_TIME = SECOND;
/** Shorter than a write, so that an erase before it shows. */
const GLANCE = 8 * MILLISECOND;
/** Firmware may well save once or twice after it starts, with an erase and a write each time. */
const MOST_CHANGES = 6;
const SAVE_TIME = SECOND;
/** Off centre to either side, and unlike each other. */
const POSITIONS = [0.3, 0.65];
/** Of an axis's travel. */
const TOLERANCE = 0.02;

export function eepromTrials(board: Board): Trial[] {
  if (!board.chip.own.eeprom) return [];
  const buttons = partsOf(board, potentiometer).length > 0 ? partsOf(board, button) : [];
  return [
    wearsOut,
    ...buttons.flatMap((part) =>
      POSITIONS.map((_, turn) => (user: User) => losesCalibration(user, part, turn)),
    ),
  ];
}

function contentsOf({ board }: User): string {
  return board.eeprom.join();
}

function wearsOut(user: User): DeviceFault | undefined {
  let changes = 0;
  for (let time = 0; time < IDLE_TIME; time += GLANCE) {
    const before = contentsOf(user);
    user.wait(GLANCE);
    changes += Number(contentsOf(user) !== before);
  }
  if (changes <= MOST_CHANGES) return undefined;
  return {
    code: 'eeprom-wear',
    severity: 'warning',
    message: `with nobody at the board, the EEPROM changes ${changes} times in ${IDLE_TIME / SECOND} s`,
    hint: 'save only when a setting has changed; each cell takes a limited number of writes',
  };
}

/** If a button writes the EEPROM, the axes must then work, and read the same after a power cut. */
function losesCalibration(user: User, part: string, turn: number): DeviceFault | undefined {
  const knobs = partsOf(user.board, potentiometer);
  knobs.forEach((knob, index) =>
    user.act({ part: knob, action: 'set', value: POSITIONS[(index + turn) % POSITIONS.length] }),
  );
  user.wait(2 * LINGER);
  const stored = contentsOf(user);
  for (const action of ['press', 'release']) {
    user.act({ part, action });
    user.wait(4 * LINGER);
  }
  user.wait(SAVE_TIME);
  if (contentsOf(user) === stored) return undefined;

  // Firmware may learn the ends of an axis from the first sweep.
  const sweepAll = (): Sweep[] => [...knobs, ...knobs].map((knob) => sweep(user, knob)).slice(knobs.length);
  const before = sweepAll();
  const fault = knobs.map((knob, index) => turnsBack(knob, before[index])).find(Boolean);
  if (fault) return { ...fault, message: `after ${part} has written the EEPROM, ${fault.message}` };
  for (const action of ['off', 'on']) {
    user.act({ part: user.board.supplyName, action });
    user.wait(10 * LINGER);
  }
  complete(user.waitForHost());
  for (const [index, after] of sweepAll().entries())
    for (const [name, values] of Object.entries(before[index])) {
      const travel = Math.max(...values) - Math.min(...values);
      const differs = (value: number, at: number): boolean =>
        Math.abs(value - values[at]) > TOLERANCE * travel;
      if (travel > 0 && Object.hasOwn(after, name) && after[name].some(differs))
        return {
          code: 'lost-setting',
          severity: 'warning',
          message: `after ${part} has written the EEPROM, ${knobs[index]} moves ${name} through ${values.join(', ')}, but after a power cut through ${after[name].join(', ')}`,
          hint: 'write all of the setting after the erase, and read it at start-up',
        };
    }
  return undefined;
}
