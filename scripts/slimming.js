// Plug-ins for esbuild that keep the command line from paying for parts of its libraries that it never uses.

/** cheerio can also fetch and decode pages, which we do ourselves. */
const withoutCheerioLoaders = {
  name: 'without-cheerio-loaders',
  setup({ onResolve }) {
    onResolve({ filter: /^(undici|encoding-sniffer|whatwg-mimetype|parse5-parser-stream)$/ }, ({ path, importer }) =>
      /[/\\]cheerio[/\\]/.test(importer) ? { path, external: true, sideEffects: false } : undefined,
    );
  },
};

/** Gives Puppeteer `contents` where it imports the package `name`. */
function forPuppeteer(name, contents) {
  return {
    name: `${name}-for-puppeteer`,
    setup({ onResolve, onLoad }) {
      onResolve({ filter: new RegExp(`^${name}$`) }, ({ path, importer }) =>
        /[/\\](@puppeteer|puppeteer-core)[/\\]/.test(importer) ? { path, namespace: name } : undefined,
      );
      onLoad({ filter: /^/, namespace: name }, () => ({ contents, resolveDir: 'node_modules/puppeteer-core' }));
    },
  };
}

export const slimming = [
  withoutCheerioLoaders,
  // It serves only to download browsers.
  forPuppeteer(
    'proxy-agent',
    `export class ProxyAgent { constructor() { throw new Error('No browser is downloaded'); } }`,
  ),
  // Puppeteer makes a new logger for each message to and from the browser.
  forPuppeteer(
    'debug',
    `import debug from 'debug'; const loggers = {}; export default (name) => (loggers[name] ??= debug(name));`,
  ),
];
