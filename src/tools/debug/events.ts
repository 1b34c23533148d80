import { bytesToHex } from '../../base/hex.js';
import type { Board } from '../../board/board.js';
import type { Device } from '../../isa/device.js';
import { pinName } from '../../isa/pins.js';
import { bitOf, type Bits, type Field } from '../../isa/registers.js';
import { isData, parseData, Pid } from '../../protocols/usb/packet.js';
import { describeRequest, parseRequest } from '../../protocols/usb/request.js';
import { describePacket } from '../trace/radio-log.js';
import type { Trigger } from './breakpoint.js';

type EventTrigger = Exclude<Trigger, { kind: 'code' | 'data' }>;

const SETUP_BYTES = 8;

function sourcesOf({
  vectors,
  interrupts: { flags, mask },
}: Device): { vector: number; flag: Field; enable?: Bits }[] {
  if (vectors.sources) return [...vectors.sources];
  return flags.fields.map((flag) => ({ vector: vectors.interrupt, flag, enable: bitOf(mask, flag.bit) }));
}

/** By name, such as `TCC` or `T1IF`: a bit for each source. */
export function interruptSources(device: Device): Map<string, number> {
  return new Map(sourcesOf(device).map(({ flag }, index) => [flag.name.replace(/_IF$/, ''), 1 << index]));
}

/** On entry: the bits of the sources that asked for this vector. */
function sourcesTaken({ device, chip: { io, cpu } }: Board): number {
  return sourcesOf(device).reduce(
    (all, { vector, flag, enable }, index) =>
      vector === cpu.state.pc && io.has(flag) && enable && io.has(enable) ? all | (1 << index) : all,
    0,
  );
}

/** Each end hears of a packet by its own clock. */
function listenToAir(
  { air, circuit }: Board,
  { only }: Extract<Trigger, { kind: 'radio' }>,
  tell: (message: string) => void,
): () => void {
  const stops = [
    air.packets.listen((packet) => {
      const { sender, fate, isInjected } = packet;
      if (sender.circuit !== circuit || ![undefined, 'sent', fate].includes(only)) return;
      const remark = fate === 'intact' ? '' : ` (${fate})`;
      tell(`${sender.name} ${isInjected ? 'injected' : 'sent'} ${describePacket(packet)}${remark}`);
    }),
    air.receptions.listen((packet) => {
      if (packet.receiver.circuit === circuit && (only ?? 'received') === 'received')
        tell(`${packet.receiver.name} received ${describePacket(packet)}`);
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

/** Turns the board's signals into an event that a breakpoint can wait for. Gives a function that stops listening. */
export function listenFor(
  board: Board,
  trigger: EventTrigger,
  tell: (message: string) => void,
): (() => void) | undefined {
  const { device, chip, circuit, ps2Host } = board;
  switch (trigger.kind) {
    case 'warning':
      return circuit.warnings.raised.listen(({ code, message }) => {
        if ((trigger.code ?? code) === code) tell(`${message} [${code}]`);
      });
    case 'interrupt':
      return chip.cpu.interrupted.listen(() => {
        const due = sourcesTaken(board);
        const names = [...interruptSources(device)].filter(([, mask]) => due & mask).map(([name]) => name);
        if (due & (trigger.flags ?? due)) tell(`interrupt by ${names.join(' and ')}`);
      });
    case 'reset':
      return chip.wasReset.listen((cause) => tell(`${cause} reset`));
    case 'usb':
      // A replay may begin between a SETUP token and its data, so the token is taken from the chip's state.
      return chip.usbBus?.started.listen(({ sender, packet }) => {
        const setup = sender === 'host' && isData(packet) ? parseData(packet)?.payload : undefined;
        if (setup?.length !== SETUP_BYTES || chip.own.usb?.token?.pid !== Pid.Setup) return;
        const name = describeRequest(parseRequest(setup));
        if (` ${name} `.toLowerCase().includes(trigger.request ? ` ${trigger.request.toLowerCase()} ` : ''))
          tell(`${name} (${bytesToHex(setup, ' ')})`);
      });
    case 'ps2':
      return ps2Host?.transferred.listen(({ sender, byte }) => tell(`${sender} sent ${bytesToHex([byte])}`));
    case 'radio':
      return listenToAir(board, trigger, tell);
    case 'pin':
      return circuit.nets.watch([trigger.pin], (pin, high) => {
        if ((trigger.high ?? high) === high) tell(`${pinName(pin)} ${high ? 'rose' : 'fell'}`);
      }).remove;
  }
}
