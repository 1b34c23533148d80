import { expect, it } from 'vitest';
import { playDevice } from '../../../test/support/ps2-device.js';

function started(device = 'keyboard') {
  const played = playDevice({ device });
  played.send(device === 'mouse' ? 'aa 00' : 'aa');
  if (device === 'mouse') played.answer('fa');
  /** Whether the host is ready, the keys that are down and the warnings, once every time-out has passed. */
  const outcome = () => {
    played.bench.wait('600ms');
    return [played.read('ready'), played.read('keys'), ...played.messages()];
  };
  return { ...played, outcome };
}

it.each(['af', 'fc', 'ee', '00'])(
  'does not take %s as an acknowledgement, and holds back the argument',
  (byte) => {
    const { send, answer, outcome } = started();
    send('58');
    expect(answer(`f0 58 ${byte}`)).toBe('ed');
    expect(outcome()).toEqual([
      true,
      [],
      `ps2-no-answer: the device sent 0x${byte.toUpperCase()} after the host's 0xED, but no 0xFA within 20 ms`,
    ]);
  },
);

it('keeps scan codes that come before an acknowledgement', () => {
  const { command, answer, outcome } = started();
  command('ed 02');
  expect(answer('1c e0 fa', '75 fa')).toBe('ed 02');
  expect(outcome()).toEqual([true, ['A', 'Up']]);
});

it.each([
  ['ed 02', ['fe', 'fe'], 'ed ed', '0xED'],
  ['ed 02', ['fa', 'fe', 'fe'], 'ed 02 02', '0x02'],
  ['f4', ['fe', 'fc'], 'f4 f4', '0xF4'],
])('tries %s twice, as Linux does, and warns of the answers %j', (bytes, answers, sent, refused) => {
  const { command, answer, outcome } = started();
  command(bytes);
  expect(answer(...answers)).toBe(sent);
  expect(outcome()).toEqual([true, [], `ps2-no-answer: the device refused the host's ${refused} twice`]);
});

it.each([
  ['keyboard', 'ef', ['fe', 'fe']],
  ['keyboard', 'f0 03', ['fa', 'fe', 'fe']],
  ['keyboard', 'ee', ['ee']],
  ['keyboard', 'f2', ['fa']],
  ['keyboard', 'f2 f4', ['fa ab 83', 'fa']],
  ['keyboard', 'f0 00', ['fa', 'fa 03']],
  ['keyboard', 'f4 fe', ['fa', 'fa']],
  ['mouse', 'f3 07', ['fa', 'fe', 'fc']],
  ['mouse', 'e9', ['fa 20 02 64']],
  ['mouse', 'e9 fe', ['fa 20 02 64', '20 02 64']],
  ['mouse', 'ee 12 f2 ec f4', ['fa', '12', 'f2', 'fa', 'fa']],
])('lets a %s answer %s with %j', (device, bytes, answers) => {
  const { command, answer, outcome } = started(device);
  command(bytes);
  answer(...answers);
  expect(outcome()).toEqual([true, []]);
});

it.each([
  ['keyboard', 'f2', 'fa 00', 'ps2-protocol: Linux takes no keyboard whose ID begins with 0x00'],
  ['keyboard', 'f2', 'fa fa ab 83', 'ps2-protocol: Linux takes no keyboard whose ID begins with 0xFA'],
  ['keyboard', 'f4', 'fa fa', 'ps2-protocol: the keyboard sent 0xFA when no command was waiting for it'],
  ['mouse', 'f2', 'fa ab', 'ps2-protocol: Linux takes no mouse whose ID begins with 0xAB'],
  ['mouse', 'e9', 'fa 20', "ps2-no-answer: the device sent 1 of 3 bytes in reply to the host's 0xE9"],
])('warns of a %s that answers %s with %s', (device, bytes, reply, warning) => {
  const { command, answer, outcome } = started(device);
  command(bytes);
  answer(reply);
  expect(outcome()).toEqual([true, [], warning]);
});

it.each([
  [[], 0xfa, 'fa ab 83'],
  [['fa'], 0xab, 'ab 83'],
  [['fa', 'ab'], 0x83, '83'],
])('makes no keys of an ID that is damaged after %j', (before, damaged, rest) => {
  const { command, receive, send, sendDamaged, answer, outcome } = started();
  command('f2');
  receive();
  before.forEach(send);
  sendDamaged(damaged);
  expect(answer(`${rest} 1c`)).toBe('fe');
  expect(outcome()).toEqual([true, ['A'], expect.stringMatching('^ps2-frame')]);
});

it('takes a resent FE as a request to send the command again', () => {
  const { command, receive, sendDamaged, answer } = started();
  command('ed 02');
  receive();
  sendDamaged(0xfe);
  expect(answer('fe', 'fa', 'fa')).toBe('fe ed 02');
});

it('reads keys again once an ID has failed to come', () => {
  const { bench, command, answer, send, outcome } = started();
  command('f2');
  answer('fa');
  bench.wait('501ms');
  send('1c');
  expect(outcome()).toEqual([true, ['A']]);
});

it('does not count the time for which it inhibits the device', () => {
  const { bench, command, receive, send, outcome } = started();
  command('f4');
  receive();
  bench.act({ part: 'ps2-host', action: 'inhibit', value: '100ms' });
  bench.wait('110ms');
  send('fa');
  expect(outcome()).toEqual([true, []]);
});

it('warns of half an ID, and reads the key that follows', () => {
  const { bench, command, answer, send, outcome } = started();
  command('f2');
  answer('fa ab');
  bench.wait('100ms');
  send('1c');
  expect(outcome()).toEqual([
    true,
    ['A'],
    "ps2-no-answer: the device sent 1 of 2 bytes in reply to the host's 0xF2",
  ]);
});

it('warns of a mouse that is polled and sends no packet', () => {
  const { command, answer, outcome } = started('mouse');
  command('eb');
  answer('fa');
  expect(outcome()).toEqual([
    true,
    [],
    "ps2-no-answer: the device sent 0 of 3 bytes in reply to the host's 0xEB",
  ]);
});

it('takes a mouse that restarts to have left wrap mode', () => {
  const { command, answer, outcome } = started('mouse');
  command('ee');
  expect([answer('fa aa 00', 'fa'), ...outcome()]).toEqual(['ee f4', true, []]);
});

it.each([
  ['keyboard', '', 'e0', ''],
  ['keyboard', 'f2', 'ab', ''],
  ['mouse', '', '08', '00'],
  ['mouse', '', '08 01', ''],
  ['mouse', 'e9', '20', '64'],
  ['mouse', 'eb', '08', '00'],
])('asks a %s only once when after "%s" and %s a byte is always damaged', (device, asked, before, rest) => {
  const { command, answer, send, sendDamaged, outcome } = started(device);
  if (asked) {
    command(asked);
    answer('fa');
  }
  send(before);
  sendDamaged(0x83);
  expect(answer(before)).toBe('fe');
  sendDamaged(0x83);
  if (rest) send(rest);
  expect(outcome()).toEqual([true, [], expect.stringMatching('^ps2-frame')]);
});

it("asks for each of a keyboard's damaged bytes", () => {
  const { sendDamaged, answer, outcome } = started();
  for (const byte of ['e0', '75']) {
    sendDamaged(parseInt(byte, 16));
    expect(answer(byte)).toBe('fe');
  }
  expect(outcome()).toEqual([true, ['Up'], expect.stringMatching('^ps2-frame')]);
});
