import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { CLI, ROOT } from './cli.js';

/** Long enough for a machine that is busy with other work. It only matters when a test fails. */
const PATIENCE_MILLISECONDS = 100_000;

/** A program that runs beside the test. */
export class Background {
  /** Standard output and standard error, as they came. */
  output = '';
  private readonly child;
  private readonly closed;
  private hasEnded = false;
  private seen = 0;

  constructor(program: string, args: string[]) {
    this.child = spawn(program, args, { cwd: ROOT });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => (this.output += text.replaceAll('\r', '')));
    this.closed = once(this.child, 'close').finally(() => (this.hasEnded = true));
  }

  write(text: string) {
    this.child.stdin.write(text);
  }

  /** Waits for a match in what came after the last one. */
  async next(pattern: RegExp) {
    for (const deadline = Date.now() + PATIENCE_MILLISECONDS; ; await setTimeout(10)) {
      const match = pattern.exec(this.output.slice(this.seen));
      if (match) {
        this.seen += match.index + match[0].length;
        return match;
      }
      if (this.hasEnded || Date.now() > deadline)
        throw new Error(`${pattern} never came; the output ends:\n${this.output.slice(-4000)}`);
    }
  }

  /** Gives the exit status. */
  async ended(): Promise<number | null> {
    return (await this.closed)[0];
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended();
  }
}

/** `em78 usbip` on a free port of the loopback interface. */
export async function startUsbip(...args: string[]) {
  const server = new Background(process.execPath, [CLI, 'usbip', ...args, '--port', '0']);
  const [, port] = await server.next(/listening on 127\.0\.0\.1:(\d+)/);
  return Object.assign(server, { port: Number(port) });
}

/** `em78 web` on a free port of the loopback interface. */
export async function startWeb(...args: string[]) {
  const server = new Background(process.execPath, [CLI, 'web', ...args, '--port', '0']);
  const [url] = await server.next(/http:\/\/127\.0\.0\.1:\d+\//);
  return Object.assign(server, { url });
}
