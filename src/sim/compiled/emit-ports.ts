import type { Cpu } from '../cpu/cpu.js';
import type { Ports } from '../peripherals/ports.js';

// Bit-banging spends most of its time on ports, so the usual cases of `Ports` and `Nets.drivePort` are written out here.

/** What the code below refers to. */
export function portScope({ circuit: { nets }, io, device }: Cpu, ports: Ports): object {
  const { levels, outputs, outputLevels } = nets.state;
  const { shared, undecided, watchers } = nets;
  const { inputs, lastRead } = ports;
  const written = device.ports.map(({ pins, data }) => [`written${pins[0] >> 3}`, io.of(data).written]);
  const masks = { levels, outputs, outputLevels, shared, undecided, inputs, lastRead };
  return { ports, watchers, watched: watchers.watched, ...masks, ...Object.fromEntries(written) };
}

/** Leaves the value in `v`. A test of a pin that may float takes the `slow` way. */
export function emitPortRead(
  ports: Ports,
  port: number,
  slot: number,
  testedBit: number,
  slow: string,
): string {
  const read = `lastRead[${port}] = v = (levels[${port}] & inputs[${port}]) | (latches[${slot}] & ~inputs[${port}] & ${ports.present[port]});`;
  return testedBit === 0
    ? read
    : `if ((undecided[${port}] & ${testedBit}) !== 0) { ${slow} } else { ${read} }`;
}

/**
 * Writes `r`. It takes the `slow` way to change a net that something else drives too, on a port that PWM drives, and
 * whenever anyone but `Ports` listens to the register, which may begin after this code is made.
 */
export function emitPortWrite(
  ports: Ports,
  port: number,
  slot: number,
  slow: string,
  callOut: (code: string) => string,
): string {
  const pwm = port === ports.pwmPort ? ' || ports.hasPwm' : '';
  return `quiet = 0; cell = (outputLevels[${port}] ^ r) & outputs[${port}];
    if ((cell & shared[${port}]) !== 0 || written${port}.count !== 1${pwm}) { ${slow} } else {
      latches[${slot}] = r; outputLevels[${port}] ^= cell; levels[${port}] ^= cell;
      if ((cell & watched[${port}]) !== 0) { ${callOut(`clock.sync(); watchers.tellChange(${port}, cell);`)} }
    }`;
}
