import type { VendorOptions } from '../library.js';

/** The options of `vendor` and `verify` that hold for every job. */
export type JobOptions = Pick<VendorOptions, 'browser' | 'timeout' | 'offline' | 'mirror' | 'allowHosts' | 'gateway'>;

export interface AppOptions extends JobOptions {
  /** Default: any free port. */
  port?: number;
  /** Open the user's browser at it. */
  open?: boolean;
  /** The private key that signs reviews, which the app can make. Default: `.netart-preserve/key.pem` in the home folder. */
  key?: string;
}

export interface App {
  /** On 127.0.0.1, with the secret that lets a person in. */
  url: string;
  /** Resolves when it has been closed, here or from its page. */
  ended: Promise<void>;
  /** A running job is cancelled. */
  close(): Promise<void>;
}
