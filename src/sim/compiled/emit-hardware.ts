import { type Code, compute, update, type Value, when } from '../../base/wasm/code.js';
import { Operation } from '../../isa/semantics.js';
import type { Op } from '../cpu/program.js';
import type { IoRegister } from '../io-registers.js';
import { IS_OBSERVED } from '../peripherals/ports.js';
import { element, type Machine, PINS, PORT, QUIET, R, V } from './frame.js';

// Bit-banging and polling spend their time here, so the usual cases of `Ports` and `Nets.drivePort` are written out.

/** Leaves the instruction to `step` if the condition holds. Nothing may have changed by then. */
export type StepIf = (condition: Value) => Code;

/** An instruction, with the bank of registers that the code before it suggests. */
export interface Access {
  op: Op;
  bank: number;
}

function registerOf({ op, bank }: Access, { cpu: { io } }: Machine): IoRegister {
  return op.operation === Operation.ReadControl ? io.control(op.operand) : io.at(op.operand, bank);
}

/** Plain latches and ports are read without calling out. */
export function canRead(access: Access, machine: Machine): boolean {
  const register = registerOf(access, machine);
  return machine.ports.indexOf(register) === undefined ? register.readsAsLatch : !register.isVolatile;
}

/** Whether it is for `writePort`. Any other write calls out. */
export function writesPort(access: Access, machine: Machine): boolean {
  const register = registerOf(access, machine);
  return access.op.writesRegister && machine.ports.indexOf(register) !== undefined && register.writesAsLatch;
}

/** Whether an interrupt would be taken if they were on. */
export function isInterruptRequested(machine: Machine): Value {
  const requests = machine.cpu.sources.merged.map(({ flags, enables, mask, enableBit }) => {
    const [raised, enabled] = [compute(machine.latch(flags).get, '&', mask), machine.latch(enables).get];
    return enableBit === undefined
      ? compute(raised, '&', enabled)
      : compute(raised, '*', compute(enabled, '&', enableBit));
  });
  return requests.reduce<Value>((all, each) => compute(all, '|', each), 0);
}

export function checkBank({ op, bank }: Access, machine: Machine, stepIf: StepIf): Code {
  return machine.cpu.io.isBanked(op.operand) ? stepIf(compute(machine.registerBank, '!=', bank)) : '';
}

/** Leaves the value in `V`. A test of a pin that may float is left to `step`. */
export function readHardware(access: Access, machine: Machine, stepIf: StepIf): Code {
  const { ports, cpu } = machine;
  const { nets } = cpu.circuit;
  const register = registerOf(access, machine);
  const latch = machine.latch(register).get;
  const port = ports.indexOf(register);
  if (port === undefined) return V.set(latch);
  const differences = compute(latch, '^', element(nets.state.levels, port).get);
  const pins = compute(latch, '^', compute(differences, '&', element(ports.inputs, port).get));
  return [
    access.op.testedBit === 0
      ? []
      : stepIf(compute(element(nets.undecided, port).get, '&', access.op.testedBit)),
    V.set(compute(pins, '&', ports.present[port])),
    element(ports.lastRead, port).set(V.get),
  ];
}

/**
 * Writes `R`, and leaves the changed pins in `PINS`. A change of a net that something else drives too is left to
 * `step`.
 */
export function writePort(access: Access, machine: Machine, stepIf: StepIf): Code {
  const { ports, cpu } = machine;
  const { state, shared } = cpu.circuit.nets;
  const register = registerOf(access, machine);
  const port = portOf(access, machine);
  const [outputLevels, levels] = [element(state.outputLevels, port), element(state.levels, port)];
  const special = compute(element(shared, port).get, '|', element(ports.special, port).get);
  // The other outputs follow the latch already. Without waiting for `R`, the host overlaps one write with the next.
  const { bit } = access.op;
  const differences = bit
    ? compute(compute(outputLevels.get, '^', newLevel(access.op)), '&', bit)
    : compute(outputLevels.get, '^', R.get);
  return [
    PINS.set(compute(differences, '&', element(state.outputs, port).get)),
    stepIf(compute(compute(PINS.get, '|', IS_OBSERVED), '&', special)),
    machine.latch(register).set(R.get),
    update(outputLevels, '^', PINS.get),
    update(levels, '^', PINS.get),
    element(machine.quiet, QUIET).set(0),
  ];
}

/** For BS and BC: the bit as it is written. */
export function newLevel({ operation, bit }: Op): number {
  return operation === Operation.SetBit ? bit : 0;
}

export function portOf(access: Access, machine: Machine): number {
  return machine.ports.indexOf(registerOf(access, machine)) ?? 0;
}

/** To follow `writePort`. If someone listens to a changed pin, does this with those pins in `PINS` and the port in `PORT`. */
export function whenHeard(access: Access, machine: Machine, code: Code): Code {
  const { watched } = machine.cpu.circuit.nets.watchers;
  const port = portOf(access, machine);
  return [update(PINS, '&', element(watched, port).get), when(PINS.get, [PORT.set(port), code])];
}
