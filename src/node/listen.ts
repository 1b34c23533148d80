import { once } from 'node:events';
import { type AddressInfo, isIPv6, type Server } from 'node:net';
import { inputError } from '../base/diagnostic.js';

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'there is no such host',
};

/** Such as `127.0.0.1:3240`. */
export function endpointName(address = '', port = 0): string {
  return `${isIPv6(address) ? `[${address}]` : address}:${port}`;
}

/** Gives the name of where the server listens, or throws an InputError that says why it cannot. */
export async function listenOn(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const hint = code === 'EADDRINUSE' ? 'choose another with --port' : undefined;
    throw inputError(
      'cannot-listen',
      `cannot listen on ${endpointName(host, port)}: ${CAUSES[code] ?? message}`,
      undefined,
      hint,
    );
  }
  // A connection that cannot be accepted is its client's loss alone.
  server.on('error', () => {});
  const bound = server.address() as AddressInfo;
  return endpointName(bound.address, bound.port);
}
