export * from './library.js';
export { app, type App, type AppOptions } from './app/app.js';
