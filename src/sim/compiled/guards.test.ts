import { describe, expect, it } from 'vitest';
import { Bench, firmwareOf, ticks } from '../../../test/support/board.js';
import { pinNamed } from '../../../test/support/device.js';
import { loopBy } from '../../../test/support/engines.js';
import { plainData } from '../../base/data-file.js';
import { Board } from '../../board/board.js';
import { parseBoard } from '../../board/board-config.js';

/** Runs the source with everything translated at once, and holds it to a run by `step` alone. */
function compiled(source: string, duration: string, parts: object[] = []) {
  const [bench, reference] = [0, 1].map(() => new Bench(source, { parts, engine: 'interpreter' }));
  const edges = [bench, reference].map((each) => each.edgesOf('P92'));
  loopBy('compiled', bench).runUntil(ticks(duration));
  loopBy('step', reference).runUntil(ticks(duration));
  expect(bench.save()).toEqual(reference.save());
  expect(edges[0]).toEqual(edges[1]);
  return { bench, edges: edges[0] };
}

/** Counts in 0x14 how often the bit rises. Neither wait changes anything, so both may be taken for idle. */
const countRises = (bit: string) =>
  `CLR 0x14 | low: JBS ${bit} | JMP low | INC 0x14 | high: JBC ${bit} | JMP high | JMP low`;

describe('a loop is not skipped while it polls', () => {
  it('TCC', () => {
    // TCC counts every 2 cycles, so bit 4 rises after 32 and then every 64: 47 times in 3000 cycles.
    expect(compiled(`CLRA | CONTW | ${countRises('TCC,4')}`, '1ms').bench.ram(0x14)).toBe(47);
  });

  it('the FIFO, whose pointer moves at each read', () => {
    const fill = `MOV A,@1 | MOV FIFO_ADDRESS,A | ${'CLR FIFO_DATA | '.repeat(7)}MOV FIFO_DATA,A`;
    const rewind = 'BS FIFO_ADDRESS,4 | CLR FIFO_DATA | BC FIFO_ADDRESS,4';
    const source = `${fill} | CLR 0x14 | again: ${rewind} | poll: JBS FIFO_DATA,0 | JMP poll | INC 0x14 | JMP again`;
    // After 12 cycles, a turn takes 3 + 7 × 3 + 2 + 3 = 29.
    expect(compiled(source, '1ms').bench.ram(0x14)).toBe(Math.floor((3000 - 12) / 29));
  });

  it('port 7, which shows the bits of a USB packet', () => {
    const source = `MOV A,@0xE1 | IOW IOCA | ${countRises('P74')}`;
    expect(compiled(source, '200ms', [{ type: 'usb-host' }]).bench.ram(0x14)).toBeGreaterThan(0);
  });
});

it('leaves a pin to PWM while firmware writes its port', () => {
  const pwm = 'MOV A,@0xE8 | IOW IOCA | MOV A,@100 | MOV 0x10,A | MOV A,@0x40 | MOV PWM_CONTROL,A';
  const { edges } = compiled(`${pwm} | again: BS P92 | NOP | BC P92 | JMP again`, '1ms');
  // A period of 127.5 µs has two edges, and the eighth is high for its first 50 µs.
  expect(edges).toHaveLength(16);
});

describe('unwritten RAM is still noticed in a loop that has grown hot', () => {
  /** The loop runs in bank 0, where 0x20 is written, and then where R4 points at a cell that is not. */
  const throughPointer = (body: string) =>
    `CLR 0x20 | CLR 0x14 | MOV A,@0x20 | MOV RSR,A | again: ${body} | DJZ 0x14 | JMP again | INC RSR | JBS RSR,1 | JMP again`;
  /** The loop runs on a written 0x20, and then on one that holds a copy of unwritten RAM. */
  const afterCopy = (body: string) =>
    `CLR 0x20 | CLR 0x14 | again: ${body} | DJZ 0x14 | JMP again | MOV A,0x21 | MOV 0x20,A | CLRA | JMP again`;

  it.each([
    ['a bit test through R0', throughPointer('JBS INDIRECT,3 | NOP')],
    ['a read through R0', throughPointer('MOV A,INDIRECT | MOV PORT5,A')],
    ['a bit test', afterCopy('JBS 0x20,3 | NOP')],
    ['a read', afterCopy('MOV A,0x20 | MOV PORT5,A')],
    ['a counter that is kept in a variable', afterCopy('INC 0x20 | JBS 0x20,7 | NOP')],
    [
      'a delay loop',
      // Counts of 1 never loop back, so the loop is translated while its counter is still unwritten.
      'CLR 0x14 | JMP again | delay: DJZ 0x20 | JMP delay | again: INC 0x14 | MOV A,0x14 | AND A,@8 | OR A,@1 | OR A,0x21 | MOV 0x20,A | CLRA | JMP delay',
    ],
    [
      'a store that is skipped',
      afterCopy('JBC 0x15,0 | CLR 0x20 | JBS 0x20,0 | NOP').replace('CLR 0x14', 'CLR 0x14 | CLR 0x15'),
    ],
  ])('by %s', (_, source) => {
    expect(compiled(source, '5ms').bench.warnings).toContain('unwritten-ram');
  });

  it('by what follows an interrupt that found it in A', () => {
    const source = `JMP go | CLRA | CLR 15 | RETI | go: CLRA | CONTW | MOV A,@1 | IOW 15 | CLR 0x14
      MOV A,0x21 | ENI | wait: DJZ 0x14 | JMP wait | IOW 5`;
    expect(compiled(source, '1ms').bench.warnings).toContain('unwritten-ram');
  });

  it('by a loop that is entered with it in A', () => {
    const source = 'CLR 0x14 | CLRA | again: MOV PORT5,A | DJZ 0x14 | JMP again | MOV A,0x21 | JMP again';
    expect(compiled(source, '5ms').bench.warnings).toContain('unwritten-ram');
  });
});

it('a routine with a loop inside is not taken for idle when it is called twice alike', () => {
  const source =
    'CLR 0x14 | again: CALL once | CALL once | CALL once | CALL once | INC 0x14 | JMP again | back: RET | once: JMP back';
  // A turn takes 4 × 6 + 3 cycles.
  expect(compiled(source, '1ms').bench.ram(0x14)).toBe(Math.floor(2999 / 27));
});

it('a loop is not taken for idle when it counts in the middle of a block', () => {
  const source = 'CLR 0x14 | again: MOV A,@1 | TBL | NOP | INC 0x14 | CLRA | JMP back | back: JMP again';
  // A turn takes 9 cycles, and the first count ends with cycle 5.
  expect(compiled(source, '500us').bench.ram(0x14)).toBe(1 + Math.floor((1500 - 5) / 9));
});

it('a footprint has the one bit that is set where a burst ends', () => {
  const bench = new Bench('CLR 0x14 | BS 0x14,2 | NOP | NOP', { engine: 'interpreter' });
  const loop = loopBy('compiled', bench);
  const [, written] = [1, 2].map((cycle) => {
    loop.runUntil(ticks('1s'), cycle);
    return loop.engine.takeFootprint!()?.bitsWritten(0x14);
  });
  expect(written).toBe(1 << 2);
});

it('a loop is left at the turn that selects another page', () => {
  const source = 'CLR 0x14 | again: INC 0x14 | MOV A,0x14 | MOV STATUS,A | JMP again | ORG 0x401';
  expect(compiled(source, '1ms').bench.ram(0x14)).toBe(0x20);
});

describe('an SPI slave', () => {
  const parts = [{ type: 'spi-registers', select: 'P64', clock: 'P62', mosi: 'P63', miso: 'P60' }];
  // Writes a count to register 5, clocks a byte that nobody is selected for, and adds up what it reads back in 0x15.
  const source = `BS P64 | MOV A,@0xE3 | IOW DIRECTION6 | MOV A,@0xD5 | IOW IOCE | CLR 0x14 | CLR 0x15
    again: INC 0x14 | BC P64 | MOV A,@5 | CALL byte | MOV A,0x14 | CALL byte | BS P64 | CALL byte
    BC P64 | MOV A,@0x85 | CALL byte | CALL byte | BS P64 | ADD 0x15,A
    MOV A,@100 | XOR A,0x14 | JBS Z | JMP again | JMP $
    byte: MOV 0x16,A | MOV A,@8 | MOV 0x17,A
    bit: BC P62 | BC P63 | JBC 0x16,7 | BS P63 | BS P62 | BC C | JBC P60 | BS C | RLC 0x16 | DJZ 0x17 | JMP bit
    MOV A,0x16 | RET`;
  const SUM = ((100 * 101) / 2) & 0xff;

  it('is clocked by translated code as by its own listener', () => {
    expect(compiled(source, '30ms', parts).bench.ram(0x15)).toBe(SUM);
  });

  it('is told apart from one that is wired otherwise to the same firmware', () => {
    const firmware = firmwareOf(source);
    const sums = [{ mosi: 'P65' }, {}].map((wiring) => {
      const board = new Board(firmware, parseBoard(plainData({ parts: [{ ...parts[0], ...wiring }] })));
      board.runFor(ticks('30ms'));
      return board.chip.cpu.peek(0x15);
    });
    expect(sums.map((sum) => sum === SUM)).toEqual([false, true]);
  });

  it('goes on from a snapshot at any bit', () => {
    const [bench, other] = [0, 1].map(() => new Bench(source, { parts }));
    while (bench.now < ticks('30ms')) {
      other.restore(bench.wait('37us').save());
      bench.restore(other.wait('41us').save());
    }
    expect(bench.ram(0x15)).toBe(SUM);
  });

  it('leaves its clock for others to hear too', () => {
    const bench = new Bench(source, { parts });
    const edges = bench.edgesOf('P62');
    // The pull-up makes no edge, since the pin is an output by then, and the last bit leaves the clock high.
    expect([bench.wait('30ms').ram(0x15), edges.length]).toEqual([SUM, 100 * 5 * 16 - 1]);
  });
});

it('a look-up takes DC from the sum, not from what it finds', () => {
  // 0x02 + 1 has no carry out of the low digit, and 0x0F + 1 would.
  const source =
    'JMP go | table: TBL | RETL @0x0F | RETL @0x0F | go: CLR 0x14 | again: MOV A,@1 | CALL table | JBC DC | INC 0x14 | JMP again';
  expect(compiled(source, '1ms').bench.ram(0x14)).toBe(0);
});

it('a loop sees a write through R0 to its own counter', () => {
  const source =
    'MOV A,@0x14 | MOV RSR,A | CLR 0x15 | again: CLR 0x14 | turn: INC 0x14 | INC INDIRECT | JBS 0x14,3 | JMP turn | INC 0x15 | JMP again';
  // After 3 cycles, a round takes 1 + 3 × 5 + 4 + 3.
  expect(compiled(source, '1ms').bench.ram(0x15)).toBe(Math.floor((3000 - 3 + 2) / 23));
});

it('stops in the middle of hundreds of plain instructions', () => {
  const { bench } = compiled(`CLR 0x14 | ${'INC 0x14 | '.repeat(300)}MOV A,0x15 | JMP $`, '1ms');
  expect([bench.ram(0x14), bench.cpu.coverage.indexOf(0)]).toEqual([300 - 256, 303]);
});

it('knows the time of a WDTC when a listener then ends the burst', () => {
  const bench = new Bench(
    'CLRA | IOW DIRECTION9 | CLR 0x14 | wait: DJZ 0x14 | JMP wait | WDTC | COM PORT9 | JMP wait',
  );
  bench.wait('10ms').circuit.nets.watch([pinNamed('P92')], () => bench.loop.stop());
  bench.wait('10ms');
  // The run ends one tick into the instruction after the WDTC, and a cycle has 32.
  expect(bench.cpu.state.watchdogCleared).toBe(bench.now - 1 - 32);
});

it('stops at every turn of a delay loop for a breakpoint in its body', () => {
  const bench = new Bench('CLR 0x14 | wait: NOP | JMP $ + 1 | DJZ 0x14 | JMP wait | JMP wait').wait('10ms');
  let turns = 0;
  const before = (pc: number) => (pc === 1 && turns++, false);
  bench.loop.inspect({ before, interest: { addresses: [1] } });
  // 256 turns take 255 × 6 + 7 cycles.
  bench.toCycle(bench.cpu.clock.cycles + 3 * 1537);
  expect(turns).toBe(3 * 256);
});

it('leaves a pin to PWM after a snapshot is loaded', () => {
  const source =
    'MOV A,@0xE8 | IOW IOCA | MOV A,@100 | MOV 0x10,A | MOV A,@0x40 | MOV PWM_CONTROL,A | again: BS P92 | BC P92 | JMP again';
  const [bench, other] = [new Bench(source), new Bench(source)];
  other.restore(bench.wait('10ms').save());
  const edges = other.edgesOf('P92');
  other.wait('12.75ms');
  expect(edges).toHaveLength(200);
});

it('is left as the interpreter is by a listener that throws', () => {
  const [fast, slow] = (['compiled', 'interpreter'] as const).map((engine) => {
    const bench = new Bench(
      'CLRA | IOW DIRECTION9 | again: CALL work | JMP again | work: ADD A,@1 | XOR PORT9,A | RET',
      { engine },
    );
    const pin = pinNamed('P96');
    bench.circuit.nets.watch([pin], () => expect(bench.now).toBeLessThan(ticks('20ms')));
    expect(() => bench.wait('30ms')).toThrow();
    const { pc, a, stackDepth } = bench.cpu.state;
    return [pc, a, stackDepth, bench.cpu.clock.instructions, bench.cpu.clock.cycles];
  });
  expect(fast).toEqual(slow);
});
