import {
  branch,
  branchIf,
  type Code,
  compute,
  type Label,
  memory,
  not,
  type Place,
  type Value,
  when,
} from '../../base/wasm/code.js';
import { BYTE } from '../../isa/core.js';
import type { Pin } from '../../isa/pins.js';
import type { NetWatchers, WiredShifter } from '../circuit/net-watchers.js';
import { ShiftField } from '../circuit/shift-register.js';
import { type Access, newLevel, portOf } from './emit-hardware.js';
import { element, type Machine, PINS, PORT, R, V } from './frame.js';

// These do what a `ShiftRegister` would about a change of the pins in `PINS`. If anyone else listens, a level may be out
// of date, or the register's owner must hear of it, they change nothing and go to `tell`.

type Fields = (index: ShiftField) => Place;

/** For any write to the port in `PORT`. */
export function clockShiftRegister({ cpu }: Machine, tell: Label): Code {
  const { state, watchers } = cpu.circuit.nets;
  const field: Fields = (index) => memory(4, 4 * index, R.get);
  const isHigh = (at: ShiftField, mask: ShiftField): Value =>
    compute(compute(memory(1, 0, field(at).get).get, '&', field(mask).get), '!=', 0);
  const rises = compute(element(state.levels, 0, PORT.get).get, '&', PINS.get);
  return [
    branchIf(mustTell(watchers, element(watchers.shiftClocks, 0, PORT.get), PINS.get), tell),
    R.set(element(watchers.shiftRegisters, 0, compute(PORT.get, '<<', 2)).get),
    when(
      not(isHigh(ShiftField.SelectAt, ShiftField.SelectMask)),
      when(rises, rise(field, isHigh(ShiftField.InputAt, ShiftField.InputMask), tell), fall(field, tell)),
    ),
  ];
}

/** Shorter, for a BS or a BC of a pin that is wired as a clock. Any other write goes to `tell`. */
export function clockByBit(access: Access, machine: Machine, shifters: WiredShifter[], tell: Label): Code {
  const { state, watchers } = machine.cpu.circuit.nets;
  const { bit } = access.op;
  const port = portOf(access, machine);
  const shifter = shifters.find(({ clock }) => clock === port * 8 + Math.log2(bit));
  if (!shifter) return branch(tell);
  const field: Fields = (index) => memory(4, shifter.address + 4 * index);
  const level = (pin: Pin): Value =>
    compute(compute(element(state.levels, pin >> 3).get, '>>', pin & 7), '&', 1);
  return [
    branchIf(mustTell(watchers, element(watchers.shiftClocks, port), bit), tell),
    when(
      not(level(shifter.select)),
      newLevel(access.op) ? rise(field, level(shifter.input), tell) : fall(field, tell),
    ),
  ];
}

function mustTell({ lags }: NetWatchers, clock: Place, changed: Value): Value {
  return compute(compute(clock.get, '^', changed), '|', element(lags, 0).get);
}

function rise(field: Fields, bitIn: Value, tell: Label): Code {
  const [incoming, count] = [field(ShiftField.Incoming), field(ShiftField.Count)];
  return [
    V.set(compute(count.get, '+', 1)),
    branchIf(compute(V.get, '>=', field(ShiftField.Mark).get), tell),
    incoming.set(compute(compute(compute(incoming.get, '<<', 1), '|', bitIn), '&', BYTE)),
    count.set(V.get),
  ];
}

function fall(field: Fields, tell: Label): Code {
  const place = compute(7, '-', field(ShiftField.Count).get);
  const bitOut = compute(compute(field(ShiftField.Outgoing).get, '>>', place), '&', 1);
  return branchIf(compute(bitOut, '!=', field(ShiftField.Shown).get), tell);
}
