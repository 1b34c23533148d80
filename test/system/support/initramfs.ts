import { chmodSync, copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { installPackages, run, unpackPackage } from './debian.js';

/** The guest needs these and what they depend on. */
const MODULES = ['usbmon', 'usbhid', 'uhid', 'hid-generic', 'evdev', 'vhci-hcd', 'virtio_pci', 'virtio_net'];
const PROGRAMS = ['/usr/sbin/usbip', '/usr/bin/evtest', '/usr/bin/lsusb', '/usr/bin/perl'];

/** Ends in a shell on the serial line that neither prompts nor echoes. */
const INIT = `#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/usr/sbin:/usr/bin:/bin
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
mount -t debugfs debug /sys/kernel/debug
depmod
modprobe -a ${MODULES.join(' ')}
ip addr add 10.0.2.15/24 dev eth0
ip link set eth0 up
stty -echo
echo guest is ready
while read -r command; do eval "$command" </dev/null; echo "guest status $?"; done
`;

export function busybox() {
  return join(unpackPackage('busybox-static'), findIn(unpackPackage('busybox-static'), /bin\/busybox$/));
}

function findIn(folder: string, pattern: RegExp) {
  const found = (readdirSync(folder, { recursive: true }) as string[]).find((path) => pattern.test(path));
  if (!found) throw new Error(`${folder} has no file like ${pattern}`);
  return found;
}

/** Debian's kernel, only unpacked, and a root file system for it, built in `folder`, with these files at its top. */
export function buildGuest(folder: string, files: Record<string, string>) {
  installPackages(['usbip', 'evtest', 'usbutils']);
  const kernelFiles = unpackPackage(
    'linux-image-amd64',
    () => /Depends: (linux-image-\S+)/.exec(run('apt-cache', ['depends', 'linux-image-amd64']))![1],
  );
  const kernel = join(kernelFiles, findIn(kernelFiles, /^boot\/vmlinuz-/));
  const root = join(folder, 'root');
  const add = (source: string, target = source) => {
    mkdirSync(dirname(join(root, target)), { recursive: true });
    copyFileSync(source, join(root, target));
  };

  add(busybox(), 'bin/busybox');
  for (const program of PROGRAMS) {
    add(program);
    for (const library of run('ldd', [program]).match(/\/\S+/g) ?? []) add(library);
  }
  const modules = (readdirSync(kernelFiles, { recursive: true }) as string[]).filter((path) =>
    /\.ko(\.xz)?$/.test(path),
  );
  const wanted = new Set(MODULES);
  for (const name of wanted) {
    const path = modules.find((each) => basename(each).startsWith(`${name}.ko`));
    // What is no module is built in.
    if (!path) continue;
    const source = join(kernelFiles, path);
    add(source, `lib/modules/${basename(kernel).replace('vmlinuz-', '')}/${basename(path)}`);
    const needs = /depends=([^\0]*)/.exec(
      run(busybox(), [path.endsWith('.xz') ? 'xzcat' : 'cat', source]),
    )?.[1];
    for (const other of needs?.split(',').filter(Boolean) ?? []) wanted.add(other);
  }
  for (const empty of ['proc', 'sys', 'dev', 'tmp', 'var/run'])
    mkdirSync(join(root, empty), { recursive: true });
  for (const [name, text] of Object.entries({ ...files, init: INIT })) writeFileSync(join(root, name), text);
  chmodSync(join(root, 'init'), 0o755);
  run('sh', ['-c', 'find . | "$0" cpio -o -H newc > ../initramfs', busybox()], { cwd: root });
  return { kernel, initramfs: join(folder, 'initramfs') };
}
