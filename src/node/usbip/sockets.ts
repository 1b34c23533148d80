import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv6, type Socket } from 'node:net';
import { inputError } from '../../diagnostics/diagnostic.js';
import type { Link, UsbipServer } from '../../usbip/server.js';

/** Replies that a client has not read yet. */
const MOST_UNSENT_BYTES = 1 << 18;
const LINGER_MILLISECONDS = 1000;
/** So that a client that vanishes does not keep the device for ever. */
const KEEP_ALIVE_MILLISECONDS = 10_000;

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'there is no such host',
};

export interface Listener {
  /** Such as `127.0.0.1:3240`. */
  name: string;
  close(): void;
}

function nameOf(address = '', port = 0): string {
  return `${isIPv6(address) ? `[${address}]` : address}:${port}`;
}

/** Puts the server on a TCP port. */
export async function listen(server: UsbipServer, host: string, port: number): Promise<Listener> {
  const links = new Set<Link>();
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS };
  const tcp = createServer(options, (socket) => {
    const link = linkTo(socket, server);
    links.add(link);
    server.connect(link);
    socket.on('data', (chunk) => server.receive(link, chunk));
    for (const event of ['end', 'error', 'close']) socket.on(event, () => server.disconnect(link));
    socket.on('close', () => links.delete(link));
  });
  try {
    await once(tcp.listen(port, host), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const hint = code === 'EADDRINUSE' ? 'choose another with --port' : undefined;
    throw inputError(
      'cannot-listen',
      `cannot listen on ${nameOf(host, port)}: ${CAUSES[code] ?? message}`,
      undefined,
      hint,
    );
  }
  // A connection that cannot be accepted is its client's loss alone.
  tcp.on('error', () => {});
  const bound = tcp.address() as AddressInfo;
  return {
    name: nameOf(bound.address, bound.port),
    close() {
      tcp.close();
      for (const link of links) server.disconnect(link);
    },
  };
}

function linkTo(socket: Socket, server: UsbipServer): Link {
  const link: Link = {
    name: nameOf(socket.remoteAddress, socket.remotePort),
    send(bytes) {
      if (socket.writableLength < MOST_UNSENT_BYTES) socket.write(bytes);
      else server.refuse(link, 'it does not read its replies');
    },
    close() {
      // Destroying it at once, with input unread, would reset the connection and lose the last reply.
      socket.end().unref();
      setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
    },
  };
  return link;
}
