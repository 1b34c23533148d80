import type { Board } from '../../board/board.js';
import type { Pin } from '../../isa/pins.js';
import { BIT_TICKS, type LineState, waveform } from '../../protocols/usb/waveform.js';
import type { Transmission } from '../../sim/usb-bus.js';
import type { Trace } from './trace.js';

/** A level may be told again although it has not changed. */
export type EdgeListener = (time: number, pin: Pin, high: boolean) => void;

/** Tells every change of every pin in order of time, with the bits of USB packets laid over D+ and D−. */
export function watchEdges(board: Board, listener: EdgeListener): Trace {
  const { nets } = board.circuit;
  const [plus, minus] = board.device.usb?.lines ?? [];
  let packet = { start: 0, states: [] as LineState[], told: 0 };
  const tellBitsUpToNow = (): void => {
    for (; packet.told < packet.states.length; packet.told++) {
      const time = packet.start + packet.told * BIT_TICKS;
      if (time > board.now) return;
      const line = packet.states[packet.told];
      listener(time, plus, (line & 1) !== 0);
      listener(time, minus, (line & 2) !== 0);
    }
  };
  const watch = nets.watch(board.device.pins, (pin, high) => {
    tellBitsUpToNow();
    // A reset or a power cut ends the packet that it meets.
    const cutsPacket = (pin === plus || pin === minus) && packet.told < packet.states.length;
    if (!cutsPacket) return listener(board.now, pin, high);
    packet.told = packet.states.length;
    for (const line of [plus, minus]) listener(board.now, line, nets.isHigh(line));
  });
  const stopListening = board.chip.usbBus?.started.listen(({ start, packet: bytes }: Transmission) => {
    tellBitsUpToNow();
    packet = { start, states: waveform(bytes), told: 0 };
  });
  return {
    finish() {
      tellBitsUpToNow();
      watch.remove();
      stopListening?.();
    },
  };
}
