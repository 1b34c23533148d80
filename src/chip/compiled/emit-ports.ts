import { FIRST_PORT, PORT_COUNT, PORT_PINS } from '../../isa/pins.js';
import type { Cpu } from '../cpu/cpu.js';
import { PORT7, PORT9 } from '../peripherals/operating-mode.js';
import type { Ports } from '../peripherals/ports.js';

// Bit-banging spends most of its time on ports, so the usual cases of `Ports` and `Nets.drivePort` are written out here.

/** What the code below refers to. */
export function portScope({ circuit: { nets } }: Cpu, ports: Ports): object {
  const { levels, outputs, outputLevels } = nets.state;
  const { shared, undecided, watchers } = nets;
  const { inputs, lastRead } = ports;
  return {
    ports,
    levels,
    outputs,
    outputLevels,
    shared,
    undecided,
    watchers,
    watched: watchers.watched,
    inputs,
    lastRead,
  };
}

export function portOf(address: number): number | undefined {
  return address >= FIRST_PORT && address < FIRST_PORT + PORT_COUNT ? address - FIRST_PORT : undefined;
}

/** Leaves the value in `v`. Port 7, whose reading has effects, and a test of a pin that may float take the `slow` way. */
export function emitPortRead(port: number, latch: string, testedBit: number, slow: string): string {
  if (port === PORT7) return slow;
  const read = `lastRead[${port}] = v = (levels[${port}] & inputs[${port}]) | (${latch} & ~inputs[${port}] & ${PORT_PINS[port]});`;
  return testedBit === 0
    ? read
    : `if ((undecided[${port}] & ${testedBit}) !== 0) { ${slow} } else { ${read} }`;
}

/** Writes `r`. A change to a net that something else drives too takes the `slow` way, as does a port that PWM shares. */
export function emitPortWrite(
  port: number,
  latch: string,
  slow: string,
  callOut: (code: string) => string,
): string {
  const pwm = port === PORT9 ? ' || ports.hasPwm' : '';
  return `quiet = 0; cell = (outputLevels[${port}] ^ r) & outputs[${port}];
    if ((cell & shared[${port}]) !== 0${pwm}) { ${slow} } else {
      ${latch} = r; outputLevels[${port}] ^= cell; levels[${port}] ^= cell;
      if ((cell & watched[${port}]) !== 0) { ${callOut(`clock.sync(); watchers.tellChange(${port}, cell);`)} }
    }`;
}
