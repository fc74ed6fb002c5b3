import type { App, AppOptions } from './options.js';

/** Serves the whole job to a browser tab, on a folder of archives. The folder is made if it does not exist. */
export async function app(folder = '.', options: AppOptions = {}): Promise<App> {
  return (await import('./server.js')).startServer(folder, options);
}
