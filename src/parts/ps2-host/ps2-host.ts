import * as z from 'zod';
import { Signal } from '../../base/signal.js';
import type { Pin } from '../../isa/pins.js';
import { type DeviceKind, Ps2Command } from '../../protocols/ps2/commands.js';
import { bytes, pin, positiveDuration } from '../fields.js';
import type { Desktop } from '../keyboard/desktop.js';
import { type Part, partType, type Socket, taking } from '../part.js';
import { CommandQueue } from './command-queue.js';
import type { DeviceDriver, DriverEvents } from './device-driver.js';
import { DeviceTimers } from './device-timers.js';
import { KeyboardDriver } from './keyboard-driver.js';
import { MouseDriver } from './mouse-driver.js';
import { Ps2Line } from './ps2-line.js';
import { SelfTest } from './self-test.js';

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
  readonly device: DeviceKind;
  readonly clock: Pin;
  readonly actions = {
    send: taking(bytes, (values) => this.commands.send(values)),
    'send-bad-parity': taking(bytes, (values) => this.commands.send(values, true)),
    inhibit: taking(positiveDuration, (ticks) => {
      this.timers.allowFor(ticks);
      this.line.inhibit(ticks);
    }),
  };
  readonly readings: NonNullable<Part['readings']>;

  private readonly state: { powered: boolean };
  private readonly timers: DeviceTimers;
  private readonly driver: DeviceDriver;
  private readonly commands: CommandQueue;
  private readonly line: Ps2Line;
  private readonly selfTest: SelfTest;

  constructor(config: z.output<typeof fields>, socket: Socket) {
    this.device = config.device;
    this.clock = config.clock;
    this.state = socket.state('host', { powered: true });
    this.timers = new DeviceTimers(socket, () => this.line.inhibitedUntil);
    const events: DriverEvents = {
      send: (values) => this.commands.send(values),
      restarted: () => {
        this.commands.restarted();
        this.selfTest.end();
      },
    };
    this.driver =
      config.device === 'mouse'
        ? new MouseDriver(socket, this.timers, events, config.wheel)
        : new KeyboardDriver(socket, events);
    this.desktop = this.driver.desktop;
    this.readings = { ...this.desktop.readings, ready: () => this.ready };
    this.commands = new CommandQueue(socket, this.timers, config.device, {
      frameReady: () => this.line.kick(),
      isHeld: () => this.selfTest.holdsCommands,
      completed: (command, reply) => this.completed(command, reply),
      data: (byte) => this.takeData(byte),
      dataLost: () => (this.selfTest.awaitsId ? this.selfTest.end() : this.driver.skip?.()),
      isMidway: () => this.selfTest.awaitsId || this.driver.isMidway,
      packetBytes: () => this.driver.packetBytes,
      packetDropped: () => {
        this.selfTest.cutOff();
        this.driver.dropPacket?.();
      },
    });
    this.selfTest = new SelfTest(socket, this.timers, config.device, {
      announced: () => {
        this.commands.restarted();
        this.driver.reset();
      },
      ended: () => {
        this.driver.reset();
        this.driver.start();
        this.commands.offerFrame();
      },
    });
    this.line = new Ps2Line(socket, config, {
      received: (byte, intact, start) => {
        if (intact) this.commands.receive(byte);
        else this.commands.receiveDamaged(byte);
        this.transferred.emit({ sender: 'device', byte, start, end: socket.now });
      },
      sent: (byte, start) => {
        this.commands.sent();
        this.transferred.emit({ sender: 'host', byte, start, end: socket.now });
      },
      nextFrame: () => this.commands.nextFrame(),
      sendFailed: () => this.commands.clear(),
    });
    this.selfTest.awaitPowerOn();
    socket.circuit.supplyChanged.listen(() => {
      const powered = socket.circuit.supplyVolts >= UNPOWERED_BELOW;
      if (powered === this.state.powered) return;
      this.state.powered = powered;
      this.commands.clear();
      this.commands.restarted();
      this.driver.reset();
      this.line.reset();
      if (powered) this.selfTest.awaitPowerOn();
      else this.selfTest.cancel();
    });
  }

  /** The self-test is over and no command is outstanding. */
  get ready(): boolean {
    return this.state.powered && this.selfTest.isOver && this.commands.isIdle;
  }

  private completed(command: number, reply: readonly number[]): void {
    if (command === Ps2Command.reset) this.selfTest.awaitReset();
    else this.driver.replied?.(command, reply);
  }

  private takeData(byte: number): void {
    if (!this.selfTest.take(byte)) this.driver.take(byte);
  }
}
