export * from './library.js';
export { app } from './app/app.js';
export type { App, AppOptions } from './app/options.js';
