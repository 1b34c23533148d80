import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Background } from '../../support/background.js';
import { installPackages } from './debian.js';
import { buildGuest, busybox } from './initramfs.js';

/** It exists only inside QEMU, whose network is closed but for the ports that are forwarded to the loopback interface. */
const SERVER = '10.0.2.100';
const PATIENCE_MILLISECONDS = 60_000;

/** Debian's kernel in QEMU, without KVM, with a shell to drive it. */
export class Guest {
  private constructor(private readonly qemu: Background) {}

  /** The guest can reach these ports of 127.0.0.1, and nothing else. It finds `files` in `/`. */
  static async boot(ports: number[], files: Record<string, string> = {}) {
    installPackages(['qemu-system-x86']);
    const folder = mkdtempSync(join(tmpdir(), 'em78-guest-'));
    try {
      const { kernel, initramfs } = buildGuest(folder, files);
      // With `cmd:`, each connection of the guest gets one of its own to the server.
      const forwards = ports.map(
        (port) => `guestfwd=tcp:${SERVER}:${port}-cmd:'${busybox()}' nc 127.0.0.1 ${port}`,
      );
      const qemu = new Background('qemu-system-x86_64', [
        ...'-accel tcg -m 256 -nodefaults -display none -serial stdio -no-reboot'.split(' '),
        ...[
          '-kernel',
          kernel,
          '-initrd',
          initramfs,
          '-append',
          'console=ttyS0 loglevel=1 panic=-1 no_timer_check',
        ],
        ...['-netdev', ['user,id=net,restrict=on,ipv6=off', ...forwards].join(',')],
        ...['-device', 'virtio-net-pci,netdev=net,romfile='],
      ]);
      await qemu.next(/guest is ready\n/).catch(async (error) => {
        await qemu.stop();
        throw error;
      });
      return new Guest(qemu);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Runs one line, and gives its output and status. */
  async attempt(command: string) {
    this.qemu.write(`${command}\n`);
    const [, output, status] = await this.qemu.next(/^([^]*?)guest status (\d+)\n/);
    return { output, status: Number(status) };
  }

  /** Runs one line that must succeed. */
  async run(command: string) {
    const { output, status } = await this.attempt(command);
    if (status !== 0) throw new Error(`in the guest, ${command} gave status ${status}:\n${output}`);
    return output;
  }

  /** Repeats a command until its output matches. */
  async until(command: string, pattern: RegExp) {
    for (const deadline = Date.now() + PATIENCE_MILLISECONDS; ; await setTimeout(100)) {
      const { output } = await this.attempt(command);
      if (pattern.test(output)) return output;
      if (Date.now() > deadline)
        throw new Error(
          `in the guest, ${command} never gave ${pattern}:\n${output}\n${await this.run('dmesg | tail -20')}`,
        );
    }
  }

  usbip(port: number, command: 'list' | 'attach') {
    return this.attempt(
      `usbip --tcp-port ${port} ${command} -r ${SERVER} ${command === 'attach' ? '-b 1-1' : ''}`,
    );
  }

  stop() {
    return this.qemu.stop();
  }
}
