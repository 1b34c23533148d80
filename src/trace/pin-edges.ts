import type { Board } from '../board/board.js';
import { type Pin, PINS } from '../isa/pins.js';
import { D_MINUS, D_PLUS, type Transmission } from '../usb/bus.js';
import { BIT_TICKS, type Line, waveform } from '../usb/waveform.js';
import type { Trace } from './trace.js';

/** A level may be told again although it has not changed. */
export type EdgeListener = (time: number, pin: Pin, high: boolean) => void;

/** Tells every change of every pin in order of time, with the bits of USB packets laid over D+ and D−. */
export function watchEdges(board: Board, listener: EdgeListener): Trace {
  const { nets } = board.circuit;
  let packet = { start: 0, states: [] as Line[], told: 0 };
  const tellBitsUpToNow = (): void => {
    for (; packet.told < packet.states.length; packet.told++) {
      const time = packet.start + packet.told * BIT_TICKS;
      if (time > board.now) return;
      const line = packet.states[packet.told];
      listener(time, D_PLUS, (line & 1) !== 0);
      listener(time, D_MINUS, (line & 2) !== 0);
    }
  };
  const watch = nets.watch(PINS, (pin, high) => {
    tellBitsUpToNow();
    // A reset or a power cut ends the packet that it meets.
    const cutsPacket = (pin === D_PLUS || pin === D_MINUS) && packet.told < packet.states.length;
    if (!cutsPacket) return listener(board.now, pin, high);
    packet.told = packet.states.length;
    for (const line of [D_PLUS, D_MINUS]) listener(board.now, line, nets.isHigh(line));
  });
  const stopListening = board.usb.started.listen(({ start, packet: bytes }: Transmission) => {
    tellBitsUpToNow();
    packet = { start, states: waveform(bytes), told: 0 };
  });
  return {
    finish() {
      tellBitsUpToNow();
      watch.setActive(false);
      stopListening();
    },
  };
}
