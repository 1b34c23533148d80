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
  const connections = new Set<Connection>();
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS };
  const tcp = createServer(options, (socket) => {
    const connection = connectionTo(socket, server);
    connections.add(connection);
    server.connect(connection);
    socket.on('data', (chunk) => server.receive(connection, chunk));
    for (const event of ['end', 'error', 'close']) socket.on(event, () => server.disconnect(connection));
    socket.on('close', () => connections.delete(connection));
  });
  return {
    name: await listenOn(tcp, host, port),
    close() {
      tcp.close();
      for (const connection of connections) server.disconnect(connection);
    },
  };
}

function connectionTo(socket: Socket, server: UsbipServer): Connection {
  const connection: Connection = {
    name: endpointName(socket.remoteAddress, socket.remotePort),
    send(bytes) {
      if (socket.writableLength < MOST_UNSENT_BYTES) socket.write(bytes);
      else server.refuse(connection, 'it does not read its replies');
    },
    close() {
      // Destroying it at once, with input unread, would reset the connection and lose the last reply.
      socket.end().unref();
      setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
    },
  };
  return connection;
}
