import { type Code, compute, not, type Place, select, update, type Value } from '../../base/wasm/code.js';
import { element, type Machine, PC, Slot, T } from './frame.js';

// An overflow and an underflow are left to `step`, which warns.

export function isStackFull(machine: Machine): Value {
  return compute(machine.slot(Slot.StackDepth).get, '==', machine.cpu.stack.length);
}

export function isStackEmpty(machine: Machine): Value {
  return not(machine.slot(Slot.StackDepth).get);
}

/** All that remains of a push and a pop. */
export function storeAboveStack(machine: Machine, address: Value): Code {
  const { stack, pcMask } = machine.cpu;
  return element(stack, 0, compute(machine.slot(Slot.StackTop).get, '<<', 1)).set(
    typeof address === 'number' ? address & pcMask : compute(address, '&', pcMask),
  );
}

export function pushAddress(machine: Machine, address: Value): Code {
  const top = machine.slot(Slot.StackTop);
  return [
    storeAboveStack(machine, address),
    T.set(compute(top.get, '+', 1)),
    top.set(select(compute(T.get, '==', machine.cpu.stack.length), 0, T.get)),
    update(machine.slot(Slot.StackDepth), '+', 1),
  ];
}

export function popAddress(machine: Machine, into: Place = PC): Code {
  const { stack } = machine.cpu;
  const top = machine.slot(Slot.StackTop);
  return [
    T.set(top.get),
    T.set(compute(select(T.get, T.get, stack.length), '-', 1)),
    top.set(T.get),
    update(machine.slot(Slot.StackDepth), '-', 1),
    into.set(element(stack, 0, compute(T.get, '<<', 1)).get),
  ];
}
