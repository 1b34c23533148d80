import { createServer, type Socket } from 'node:net';
import type { Connection, UsbipServer } from '../../tools/usbip/server.js';
import { endpointName, listenOn } from '../listen.js';

/** Replies that a client has not read yet. */
const MOST_UNSENT_BYTES = 1 << 18;
const LINGER_MILLISECONDS = 1000;
/** So that a client that vanishes does not keep the device for ever. */
const KEEP_ALIVE_MILLISECONDS = 10_000;

export interface Listener {
  /** Such as `127.0.0.1:3240`. */
  name: string;
  close(): void;
}

/** Puts the server on a TCP port. */
export async function listen(server: UsbipServer, host: string, port: number): Promise<Listener> {
  const links = new Set<Connection>();
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS };
  const tcp = createServer(options, (socket) => {
    const link = linkTo(socket, server);
    links.add(link);
    server.connect(link);
    socket.on('data', (chunk) => server.receive(link, chunk));
    for (const event of ['end', 'error', 'close']) socket.on(event, () => server.disconnect(link));
    socket.on('close', () => links.delete(link));
  });
  return {
    name: await listenOn(tcp, host, port),
    close() {
      tcp.close();
      for (const link of links) server.disconnect(link);
    },
  };
}

function linkTo(socket: Socket, server: UsbipServer): Connection {
  const link: Connection = {
    name: endpointName(socket.remoteAddress, socket.remotePort),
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
