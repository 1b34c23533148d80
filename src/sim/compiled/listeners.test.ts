import { describe, expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';
import { loopBy, WAYS } from '../../../test/support/engines.js';
import { P520 } from '../../../test/support/p520.js';
import type { Board } from '../../board/board.js';
import { STATUS } from '../../isa/core.js';
import { parsePin } from '../../isa/pins.js';
import type { RunLoop } from '../run-loop.js';

/** Gives what `use` does by `step` alone, once both engines have given the same and ended in the same state. */
function alike<B extends Board, T>(make: () => B, use: (board: B, loop: RunLoop) => T): T {
  const [stepped, ...others] = WAYS.map((way) => {
    const board = make();
    return { seen: use(board, loopBy(way, board)), state: board.save() };
  });
  for (const other of others) expect(other).toEqual(stepped);
  return stepped.seen;
}

const bench = (source: string, parts: object[] = []) => new Bench(source, { parts, engine: 'interpreter' });
const pin = (name: string) => parsePin(name)!;

function processorOf({ chip: { cpu } }: Board) {
  const { pc, a, stackDepth } = cpu.state;
  const { cycles, instructions } = cpu.clock;
  return { pc, a, status: cpu.peek(STATUS), stackDepth, cycles, instructions };
}

describe.each([
  ['a port', 'XOR PORT9,A'],
  ['a direction', 'IOW DIRECTION9'],
  ['a floating pin', 'JBS P50 | NOP'],
])('the processor is up to date for one who hears of %s', (_, access) => {
  const source = `CLR PORT9 | CLRA | IOW DIRECTION9
    again: ADD A,@0xC0 | CALL work | JMP again | work: ${access} | RET`;
  const listen = (board: Board, listener: () => void) => {
    const whenAtWork = () => void (board.chip.cpu.state.pc > 5 && listener());
    board.circuit.nets.watch([pin('P96')], whenAtWork);
    board.circuit.warnings.raised.listen(whenAtWork);
  };
  const make = () => bench(source, [{ type: 'resistor', pin: 'P96', to: 'high' }]);
  const FIRST = { pc: 6, a: 0xc0, stackDepth: 1, cycles: 6, instructions: 5 };

  it('who looks', () => {
    const seen = alike(make, (board, loop) => {
      const all: object[] = [];
      listen(board, () => all.push(processorOf(board)));
      loop.runUntil(ticks('100us'));
      return all;
    });
    expect(seen[0]).toMatchObject(FIRST);
  });

  it('who throws', () => {
    const seen = alike(make, (board, loop) => {
      listen(board, () => expect.unreachable());
      expect(() => loop.runUntil(ticks('100us'))).toThrow();
      return processorOf(board);
    });
    expect(seen).toMatchObject(FIRST);
  });
});

it('time does not run backwards after a listener has thrown', () => {
  const make = () => bench('CLR PORT9 | CLRA | IOW DIRECTION9 | NOP | BS P96 | BC P96');
  const times = alike(make, (board, loop) => {
    const all: number[] = [];
    board.circuit.nets.watch([pin('P96')], (_, high) => {
      all.push(board.cpu.clock.cycles);
      expect(high).toBe(false);
    });
    expect(() => loop.runUntil(ticks('1ms'))).toThrow();
    loop.runUntil(ticks('1ms'));
    return all;
  });
  expect(times.slice(-2)).toEqual([4, 5]);
});

it('an inspection that a listener starts sees the next instruction', () => {
  const make = () => bench('CLR PORT9 | CLRA | IOW DIRECTION9 | NOP | BS P96 | NOP | NOP');
  const stoppedAt = alike(make, (board, loop) => {
    board.circuit.nets.watch([pin('P96')], (_, high) => void (high && loop.inspect(() => true)));
    loop.runUntil(ticks('1ms'));
    return board.cpu.state.pc;
  });
  expect(stoppedAt).toBe(5);
});

it('parts that answer each other for ever are stopped at the same edge', () => {
  const make = () => bench('CLR PORT9 | CLRA | IOW DIRECTION9 | NOP | BS P96');
  const warnings = alike(make, (board, loop) => {
    const { nets } = board.circuit;
    const driver = nets.driver('inverter', pin('P86'));
    let edges = 0;
    nets.watch([pin('P96'), pin('P86')], () => {
      if (board.cpu.state.pc === 4) driver.set(edges++ % 2 ? 0 : 3.3, 0);
    });
    loop.runUntil(ticks('1ms'));
    return [edges, ...board.warnings];
  });
  expect(warnings).toContain('oscillation');
});

it('a slave that firmware clocks sees what the SPI sends meanwhile', () => {
  const parts = [{ type: 'spi-registers', select: 'PB4', clock: 'PB6', mosi: 'PA5', miso: 'PA0' }];
  // A bit of the SPI lasts 16 cycles.
  const bit = `BS PORTB,6 | BC PORTB,6 | ${'NOP | '.repeat(14)}`;
  const source = `PORTB=0x10 | IOCA=0x11 | IOCB=0 | PORTB=0 | SPIC=0x4C | SPIW=0x5A | BS SSE | BANK 0
    ${'NOP | '.repeat(18)}${bit.repeat(7)}NOP`;
  const state = alike(
    () => new P520(source, { parts, engine: 'interpreter' }),
    (board, loop) => (loop.runUntil(ticks('1ms')), JSON.stringify(board.save())),
  );
  expect(state).toContain(`"shift":${0x5a >> 1},"bits":7`);
});
