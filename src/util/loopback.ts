import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, messageOf, PreserveError } from './errors.js';

const LOOPBACK = '127.0.0.1';

export interface Listening {
  url: string;
  close(): Promise<void>;
}

/** Starts `server` where only this computer can reach it. With port 0, any free one is taken. */
export async function listenOnLoopback(server: Server, port: number): Promise<Listening> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'another program is using it' : messageOf(error);
    throw new PreserveError(
      `Cannot listen on port ${port}: ${reason}.`,
      'Choose another with --port, or leave it out.',
    );
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
