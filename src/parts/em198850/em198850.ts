import * as z from 'zod';
import { MICROSECOND } from '../../base/time.js';
import { Antenna } from '../../sim/air.js';
import type { NetDriver } from '../../sim/circuit/nets.js';
import { REGULATOR_VOLTS } from '../../sim/circuit/voltage.js';
import { pin } from '../fields.js';
import { type Part, partType, type Socket } from '../part.js';
import { Faults } from './faults.js';
import { Fifo } from './fifo.js';
import { Injector } from './injector.js';
import { Link, type Role } from './link.js';
import { Register, Registers } from './registers.js';
import { SpiPort, type SpiTarget } from './spi-port.js';
import { warn } from './warn.js';

const LOWEST_SUPPLY = 1.8;
const START_TIME = 800 * MICROSECOND;
/** A stronger signal reads lower. */
const Rssi = { quiet: 0x28, busy: 0x09 };

const fields = z.strictObject({
  select: pin.describe('CSn, active low'),
  clock: pin.describe('SCK; MOSI is taken, and MISO is valid, at its rising edge'),
  mosi: pin.describe('Data to the radio'),
  miso: pin.describe('Data from the radio, driven while it is selected'),
  enable: pin.optional().describe('CE, active high; without it, the radio is always on'),
  packet: pin
    .optional()
    .describe('The packet flag, DR: high while there is a packet to read, or room for one to send'),
});

export const em198850 = partType({
  type: 'em198850',
  summary: "ELAN's EM198850 2.4 GHz radio. See [the radio](radio.md).",
  fields,
  pins: ({ select, clock, mosi, miso, enable, packet }) =>
    [select, clock, mosi, miso, enable, packet].filter((each) => each !== undefined),
  create: (config, socket) => new Em198850(config, socket),
});

class Em198850 implements Part, SpiTarget {
  readonly actions: Part['actions'];
  readonly readings = {
    mode: () => this.mode,
    channel: () => this.registers.channel,
    address: () => this.registers.address(),
    sent: () => this.state.sent,
    received: () => this.link.state.received,
    'last-sent': () => [...this.state.lastSent],
    'last-received': () => [...this.link.state.lastReceived],
    busy: () => this.injector.isBusy,
    registers: () => [...this.registers.values],
  };
  private readonly state: { isPowered: boolean; sent: number; lastSent: number[] };
  private readonly registers: Registers;
  private readonly fifo: Fifo;
  private readonly link: Link;
  private readonly injector: Injector;
  private readonly port: SpiPort;
  private readonly flag: NetDriver | undefined;

  constructor(
    private readonly config: z.output<typeof fields>,
    private readonly socket: Socket,
  ) {
    const { name, circuit } = socket;
    const state = (this.state = socket.state('radio', {
      isPowered: false,
      sent: 0,
      lastSent: [] as number[],
    }));
    const registers = (this.registers = new Registers(socket));
    const antenna = new Antenna(socket.air, { name, circuit }, socket.key);
    const faults = new Faults(socket);
    this.fifo = new Fifo(socket, registers);
    this.link = new Link(socket, registers, this.fifo, antenna, faults);
    this.injector = new Injector(socket, registers, antenna, this.link);
    this.port = new SpiPort(socket, config, registers, this.fifo, this);
    this.flag = config.packet === undefined ? undefined : socket.driver(config.packet);
    this.actions = { ...this.injector.actions, ...faults.actions };

    this.link.changed.listen(() => this.showFlag());
    antenna.ended.listen(({ isInjected, kind, fate, payload }) => {
      if (isInjected || kind !== 'data' || fate === 'cut-off') return;
      state.sent++;
      state.lastSent = [...payload];
    });
    if (config.enable !== undefined) socket.watch(config.enable, () => this.followPower());
    circuit.supplyChanged.listen(() => this.followPower());
    this.followPower();
  }

  get isSupplied(): boolean {
    return this.socket.circuit.supplyVolts >= LOWEST_SUPPLY;
  }

  get isPowered(): boolean {
    return this.state.isPowered;
  }

  read(register: number): number {
    if (register !== Register.rssi) return this.registers.read(register);
    const { air, now } = this.socket;
    const isLocked = now >= this.link.state.listensFrom;
    const level = isLocked && air.isBusy(this.registers.channel, now) ? Rssi.busy : Rssi.quiet;
    return this.registers.showsLock ? (level & ~1) | Number(isLocked) : level;
  }

  write(register: number, value: number): void {
    const { registers, link } = this;
    if (!registers.isWritable(register)) return;
    if (register === Register.reset) {
      if ((value & 1) === 0) return;
      this.fifo.clear();
      return link.restart();
    }
    if (registers.values[register] === value) return;
    registers.values[register] = value;
    if (registers.usesDirectMode) warn(this.socket, 'mode', 'is in direct mode, which is not modelled');
    if (register === Register.channel) link.retune();
    else if (this.role !== link.state.role) link.restart(this.role);
    else this.fifoChanged();
  }

  packetWritten(): void {
    this.fifoChanged();
  }

  /** Only a receiver lets go of a packet that is read. */
  packetRead(): void {
    if (this.link.state.role !== 'receiver' || this.fifo.isEmpty) return;
    this.fifo.dropOldest();
    this.fifoChanged();
  }

  private get role(): Role {
    const { isClocked, isBuffered, role } = this.registers;
    return this.isPowered && isClocked && isBuffered ? role : 'none';
  }

  private get mode(): string {
    if (this.registers.isIdle) return 'idle';
    if (!this.isPowered) return 'off';
    if (this.registers.usesDirectMode) return 'direct';
    return { none: 'standby', receiver: 'receive', transmitter: 'transmit' }[this.role];
  }

  private fifoChanged(): void {
    this.link.resume();
    this.showFlag();
  }

  private showFlag(): void {
    const { fifo, registers } = this;
    const isHigh = this.isPowered && (registers.role === 'receiver' ? !fifo.isEmpty : !fifo.isFull);
    this.flag?.set(isHigh ? REGULATOR_VOLTS : 0, 0);
  }

  private followPower(): void {
    const { socket, state, registers, link, isSupplied } = this;
    const { enable } = this.config;
    const isPowered = isSupplied && (enable === undefined || socket.isHigh(enable));
    if (isPowered && state.isPowered) return;
    state.isPowered = isPowered;
    if (isPowered) link.holdUntil(socket.now + START_TIME);
    else if (!isSupplied || !registers.isIdle) {
      registers.clear();
      this.fifo.clear();
    }
    this.port.select(false);
    link.restart(this.role);
  }
}
