import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkFirmware } from '../../src/analysis/check/check.js';
import { loadFirmware } from '../../src/node/load-firmware.js';
import { CLI, em78, ROOT, scratch } from '../support/cli.js';
import { imageOfWords } from '../support/device.js';

const SOURCE = 'INCLUDE "em78m611e.inc"\ntop: BS P92 ; 点灯\nJMP top\n';

function folder(files: Record<string, string | Uint8Array> = {}) {
  const cwd = scratch({ 'main.asm': SOURCE, ...files });
  return {
    cwd,
    run: (...args: string[]) => em78(args, { cwd }),
    read: (name: string) => readFileSync(join(cwd, name)),
  };
}

describe('em78 asm and disasm', () => {
  it('build, list, convert and come back to the same bytes', () => {
    const { run, read } = folder();
    const built = run(
      'asm',
      'main.asm',
      '-o',
      'a b.CDS',
      '--listing',
      'a.lst',
      '--map',
      'a.map',
      '--option',
      'frequency=12',
    );
    expect(built).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('2 of 6144 words'),
    });
    expect(`${read('a.lst')}`).toMatch(/0000 0A89 +top: BS P92 ; 点灯/);
    expect(`${read('a.map')}`).toContain('frequency=12');
    expect(run('disasm', 'a b.CDS', '-o', '回.asm').status).toBe(0);
    expect(run('asm', '回.asm', '-o', 'b.cds').status).toBe(0);
    expect(read('b.cds').equals(read('a b.CDS'))).toBe(true);
    expect(run('asm', 'b.cds', '-o', 'b.hex').stderr).toContain('no room for the code options frequency=12');
    expect(`${read('b.hex')}`).toBe(':04000000890A001455\n:00000001FF\n');
    expect(run('disasm', 'b.hex').stdout).toMatch(/BS +PORT9,P92/);
  });

  it('take -I, -D and --encoding', () => {
    const include = Buffer.concat([Buffer.from('RETL @N+M ; '), Buffer.from('82a0', 'hex')]);
    const { run, read } = folder({ 'main.asm': 'INCLUDE "D:\\x\\LIB.H"', 'inc/lib.h': include });
    const flags = ['-I', 'inc', '-D', 'N', '-D', 'M=0x20', '--encoding', 'shift_jis'];
    expect(run('asm', 'main.asm', ...flags, '-o', 'a.bin', '--listing', '/dev/stdout').stdout).toContain(
      '; あ',
    );
    expect(read('a.bin').readUInt16LE(0)).toBe(0x1c21);
  });

  it('leave the output alone, with status 1, when the source is at fault', () => {
    const { run, read } = folder({ 'main.asm': 'top: JMP tpo', 'a.bin': 'old' });
    expect(run('asm', 'main.asm', '-o', 'a.bin')).toEqual({
      status: 1,
      stdout: '',
      stderr:
        "main.asm:1:10: error: 'tpo' is not defined [undefined-symbol]\n    top: JMP tpo\n             ^~~\n  hint: did you mean 'top'?\n",
    });
    expect(`${read('a.bin')}`).toBe('old');
  });

  it.each([
    ['asm none.asm', 'none.asm: error: cannot read it: no such file'],
    ['asm dir.asm', 'it is a folder'],
    ['asm /dev/zero', 'it is a device'],
    ['asm big.asm', 'larger than 16 MiB'],
    ['asm cut.cds', 'cut short'],
    ['asm main.asm -o a.txt', 'cannot write an image of this kind'],
    ['asm main.asm -o a.bin --map none/a.map', 'none/a.map: error: cannot write it'],
    ['asm main.asm -o a.bin --listing dir.asm', 'it is a folder'],
    ['asm main.asm --listing main.asm', 'also an input'],
    ['asm main.asm -o a.bin --map a.bin', 'also another output'],
    ['disasm main.asm -o ./main.asm', 'also an input'],
    ['asm main.asm -I none', '-I needs a folder'],
    ['asm main.asm -D 1x', "cannot define '1X'"],
    ['asm main.asm -D x=(', '-D x=('],
    ['asm main.asm --encoding elvish', 'unknown encoding'],
    ['asm main.asm --option frequncy=6', "did you mean 'frequency'?"],
  ])('refuse `%s` with status 2, and write nothing', (call, message) => {
    const { cwd, run, read } = folder({
      'dir.asm/x': '',
      'big.asm': '',
      'cut.cds': Uint8Array.of(0, 0x18, 0),
    });
    truncateSync(join(cwd, 'big.asm'), (16 << 20) + 1);
    expect(run(...call.split(' '))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(readdirSync(cwd).sort()).toEqual(['big.asm', 'cut.cds', 'dir.asm', 'main.asm']);
    expect(`${read('main.asm')}`).toBe(SOURCE);
  });

  it('write through a link', () => {
    const { cwd, run } = folder();
    symlinkSync('real.bin', join(cwd, 'link.bin'));
    run('asm', 'main.asm', '-o', 'link.bin');
    expect([lstatSync(join(cwd, 'link.bin')).isSymbolicLink(), existsSync(join(cwd, 'real.bin'))]).toEqual([
      true,
      true,
    ]);
  });
});

describe('em78 check', () => {
  const FAULTY = 'CALL far\nJMP $\nORG 0x405\nfar: RET';

  it('always prints the stack and the ROM', () => {
    const { status, stdout } = folder({ 'main.asm': 'CALL sub\nJMP $\nsub: RET' }).run('check', 'main.asm');
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^Stack: 1 of 8 levels\n +1 +sub +from main.asm:1\nROM: 3 of 6144 words\n.*No findings/s,
    );
  });

  it('gives status 1 and JSON for an error', () => {
    const { status, stdout } = folder({ 'main.asm': FAULTY }).run('check', 'main.asm', '--json');
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      findings: [{ code: 'wrong-page', severity: 'error', file: 'main.asm', line: 1, address: 0 }],
      stack: { depth: 1, complete: true },
      rom: [2, 1, 0, 0, 0, 0],
    });
  });

  it('places a finding in a bare image by its address', () => {
    const { run } = folder({ 'main.asm': FAULTY });
    run('asm', 'main.asm', '-o', 'a.hex');
    expect(run('check', 'a.hex').stdout).toContain(
      'a.hex:0x0000: error: the call lands in blank ROM at 0x0005',
    );
  });
});

it.each(['keyboard', 'keyboard-mouse', 'keyboard-ps2', 'joystick', 'receiver', 'wireless'])(
  'has nothing to say about the paths of examples/%s, as a source or an image',
  (example) => {
    const path = join(ROOT, 'examples', example, 'main.asm');
    const firmware = loadFirmware(path, {});
    for (const subject of [firmware, { image: imageOfWords(firmware.image.words) }]) {
      expect(checkFirmware(subject)).toMatchObject({ findings: [], notes: [], stack: { isComplete: true } });
    }
  },
);

it('writes to two pipes that are read one after the other', () => {
  const { cwd } = folder();
  const script = `mkfifo a.hex a.lst; (cat a.hex a.lst > both) & timeout 20 "$0" "$1" asm main.asm -o a.hex --listing a.lst; wait`;
  spawnSync('sh', ['-c', script, process.execPath, CLI], { cwd, timeout: 30_000 });
  expect(readFileSync(join(cwd, 'both'), 'utf8')).toMatch(/:00000001FF[^]*JMP top/);
});
