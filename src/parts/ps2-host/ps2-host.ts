import * as z from 'zod';
import { Signal } from '../../base/signal.js';
import { MILLISECOND, NEVER } from '../../base/time.js';
import { Ps2Command, Reply } from '../../protocols/ps2/commands.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import { bytes, pin, positiveDuration } from '../fields.js';
import type { Desktop } from '../keyboard/desktop.js';
import { type Part, partType, type Socket, taking } from '../part.js';
import { CommandQueue } from './command-queue.js';
import type { DeviceDriver, DriverEvents } from './device-driver.js';
import { KeyboardDriver } from './keyboard-driver.js';
import { MouseDriver } from './mouse-driver.js';
import { Ps2Line } from './ps2-line.js';

/** After power-on a device's self-test is over by then, whether or not it says so. */
const SELF_TEST = 750 * MILLISECOND;
/** After the reset command it must say so. Linux waits this long for that, and then for a mouse's ID. */
const RESET_TIMEOUT = 4000 * MILLISECOND;
const ID_TIMEOUT = 100 * MILLISECOND;
const UNPOWERED_BELOW = 2.2;

const fields = z
  .strictObject({
    device: z.enum(['keyboard', 'mouse']).default('keyboard').describe('What the host expects'),
    wheel: z
      .boolean()
      .default(false)
      .describe('Ask a mouse to turn on its wheel and its fourth and fifth buttons'),
    clock: pin.prefault('P74').describe('The clock line'),
    data: pin.prefault('P75').describe('The data line'),
  })
  .refine(({ device, wheel }) => device === 'mouse' || !wheel, {
    path: ['wheel'],
    message: 'this needs `device: mouse`',
  });

export const ps2Host = partType({
  type: 'ps2-host',
  summary: "A PC's PS/2 port, with pull-ups and timing checks. It reads scan code set 2 or mouse packets.",
  fields,
  pins: ({ clock, data }) => [clock, data],
  create: (config, socket) => new Ps2Host(config, socket),
});

export interface Ps2Byte {
  sender: 'host' | 'device';
  byte: number;
  start: number;
  end: number;
}

export class Ps2Host implements Part {
  readonly transferred = new Signal<Ps2Byte>();
  readonly desktop: Desktop;
  readonly actions = {
    send: taking(bytes, (values) => this.commands.send(values)),
    'send-bad-parity': taking(bytes, (values) => this.commands.send(values, true)),
    inhibit: taking(positiveDuration, (ticks) => {
      this.commands.allowFor(ticks);
      this.line.inhibit(ticks);
    }),
  };
  readonly readings: NonNullable<Part['readings']>;

  /** `owesResult`: the device took the reset command, and has not said how its self-test went. */
  private readonly state: { powered: boolean; owesResult: boolean };
  private readonly driver: DeviceDriver;
  private readonly commands: CommandQueue;
  private readonly line: Ps2Line;
  private readonly selfTestTimer: EventTimer;

  constructor(
    config: z.output<typeof fields>,
    private readonly socket: Socket,
  ) {
    this.state = socket.state('host', { powered: true, owesResult: false });
    const events: DriverEvents = {
      send: (values) => this.commands.send(values),
      restarted: () => this.endSelfTest(),
    };
    this.driver =
      config.device === 'mouse'
        ? new MouseDriver(socket, events, config.wheel)
        : new KeyboardDriver(socket, events);
    this.desktop = this.driver.desktop;
    this.readings = { ...this.desktop.readings, ready: () => this.ready };
    this.commands = new CommandQueue(socket, config.device, {
      frameReady: () => this.line.kick(),
      completed: (command, reply) => this.completed(command, reply),
      data: (byte) => this.takeData(byte),
      packetBytes: () => this.driver.packetBytes,
      packetDropped: () => this.driver.dropPacket?.(),
    });
    this.selfTestTimer = socket.timer('self-test', () => this.selfTestTimeUp());
    this.line = new Ps2Line(socket, config, {
      received: (byte, intact, start) => {
        if (intact) this.commands.receive(byte);
        else this.commands.receiveDamaged();
        this.transferred.emit({ sender: 'device', byte, start, end: socket.now });
      },
      sent: (byte, start) => {
        this.commands.sent();
        this.transferred.emit({ sender: 'host', byte, start, end: socket.now });
      },
      nextFrame: () => this.commands.nextFrame(),
      sendFailed: () => this.commands.clear(),
    });
    this.selfTestTimer.after(SELF_TEST);
    socket.circuit.supplyChanged.listen(() => {
      const powered = socket.circuit.supplyVolts >= UNPOWERED_BELOW;
      if (powered === this.state.powered) return;
      Object.assign(this.state, { powered, owesResult: false });
      this.commands.clear();
      this.driver.reset();
      this.line.reset();
      if (powered) this.selfTestTimer.after(SELF_TEST);
      else this.selfTestTimer.cancel();
    });
  }

  /** The self-test is over and no command is outstanding. */
  get ready(): boolean {
    return this.state.powered && !this.isTesting && this.commands.isIdle;
  }

  private get isTesting(): boolean {
    return this.selfTestTimer.deadline !== NEVER;
  }

  private completed(command: number, reply: readonly number[]): void {
    if (command === Ps2Command.identify) this.driver.identified?.(reply[0]);
    if (command !== Ps2Command.reset) return;
    this.state.owesResult = true;
    this.selfTestTimer.after(RESET_TIMEOUT);
  }

  private takeData(byte: number): void {
    if (this.isTesting && (byte === Reply.testPassed || byte === Reply.error)) {
      this.state.owesResult = false;
      this.selfTestTimer.after(ID_TIMEOUT);
      this.driver.reset();
      if (byte === Reply.error)
        this.socket.circuit.warnings.warn(
          'ps2-protocol',
          'the device failed its self-test: it sent 0xFC',
          'self-test',
        );
    }
    this.driver.take(byte);
  }

  private selfTestTimeUp(): void {
    if (this.state.owesResult) {
      const message = "the device did not send 0xAA within 4 s of the host's 0xFF";
      this.socket.circuit.warnings.warn('ps2-no-answer', message, message);
    }
    this.endSelfTest();
  }

  private endSelfTest(): void {
    this.state.owesResult = false;
    this.selfTestTimer.cancel();
    this.driver.reset();
    this.driver.start();
  }
}
