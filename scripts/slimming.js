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

/** undici's index loads all that it has. Its cookies alone would load a second undici, the one inside Node. */
const withoutUndiciExtras = {
  name: 'without-undici-extras',
  setup({ onLoad }) {
    const filter = /[/\\]undici[/\\]lib[/\\](mock|cache|interceptor|web[/\\](cookies|eventsource|websocket))[/\\]/;
    onLoad({ filter }, () => ({ contents: 'module.exports = {};' }));
  },
};

/** Gives `contents` in place of the package `name` to the packages that `importers` matches. */
function standIn(name, importers, contents) {
  return {
    name: `stand-in-for-${name}`,
    setup({ onResolve, onLoad }) {
      onResolve({ filter: new RegExp(`^${name}$`) }, ({ path, importer, resolveDir }) =>
        importers.test(importer) ? { path, namespace: name, pluginData: resolveDir } : undefined,
      );
      onLoad({ filter: /^/, namespace: name }, ({ pluginData: resolveDir }) => ({ contents, resolveDir }));
    },
  };
}

const PUPPETEER = /[/\\](@puppeteer|puppeteer-core)[/\\]/;

export const slimming = [
  withoutCheerioLoaders,
  withoutUndiciExtras,
  // It serves only to download browsers.
  standIn(
    'proxy-agent',
    PUPPETEER,
    `export class ProxyAgent { constructor() { throw new Error('No browser is downloaded'); } }`,
  ),
  // Puppeteer makes a new logger for each message to and from the browser.
  standIn(
    'debug',
    PUPPETEER,
    `import debug from 'debug'; const loggers = {}; export default (name) => (loggers[name] ??= debug(name));`,
  ),
  // It awaits at its top level, which a script cannot do.
  standIn(
    'temp-dir',
    /[/\\]tempy[/\\]/,
    `import { realpathSync } from 'node:fs'; import { tmpdir } from 'node:os'; export default realpathSync(tmpdir());`,
  ),
];
