import { expect, onTestFinished, test } from 'vitest';
import { Background } from '../support/background.js';
import { CLI } from '../support/cli.js';
import { TcpClient } from '../support/usbip-client.js';
import { installPackages } from './support/debian.js';

const USBIP = `'${process.execPath}' '${CLI}' usbip examples/keyboard/main.asm --port 0`;

/** `script` gives the command a real terminal. */
async function inTerminal(command: string) {
  installPackages(['bsdutils']);
  const terminal = new Background('env', ['SHELL=/bin/bash', 'script', '-qec', command, '/dev/null']);
  onTestFinished(async () => void (await terminal.stop()));
  const [, port] = await terminal.next(/listening on 127\.0\.0\.1:(\d+)/);
  const client = await TcpClient.attach(Number(port));
  await client.control('00 09 01 00 00 00 00 00');
  await client.control('21 0a 00 00 00 00 00 00');
  return { terminal, client };
}

test("in a terminal, typing presses the board's keys, and Ctrl-C leaves the terminal as it was", async () => {
  const { terminal, client } = await inTerminal(`${USBIP} && stty -a`);
  terminal.write('A\x1b[A\x7f\r');
  const strokes: string[] = [];
  while (strokes.length < 4) {
    const { data } = await client.transfer({ endpoint: 1 });
    if (data.slice(4, 6) !== '00') strokes.push(data.slice(0, 6));
  }
  // Shift and A, Up, Backspace, Enter.
  expect(strokes).toEqual(['020004', '000052', '00002a', '000028']);
  terminal.write('\x03');
  expect(await terminal.ended()).toBe(0);
  expect(terminal.output).toMatch(/ icanon .* echo /);
});

test('as a job in the background it leaves the terminal alone, and so is not stopped', async () => {
  const { terminal, client } = await inTerminal(`set -m; ${USBIP} & read -r; kill $!; wait $!`);
  expect((await client.control('80 06 00 01 00 00 12 00')).length).toBe(18);
  terminal.write('\n');
  expect(await terminal.ended()).toBe(0);
});
