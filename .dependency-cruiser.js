// The rules for imports in src/. `npm run lint` checks them, type imports included.

/** A folder may import only from those before it. */
const FOLDERS = 'util formats input browser capture copy repair audit archive verify report commands app cli'.split(
  ' ',
);

const LIBRARY = '^src/library.ts$';

export default {
  forbidden: [
    ...FOLDERS.map((folder, index) => ({
      name: 'folder-order',
      comment: `${folder}/ may import only from the folders before it in .dependency-cruiser.js.`,
      from: { path: `^src/${folder}/` },
      to: {
        path: '^src/',
        pathNot: [`^src/(${FOLDERS.slice(0, index + 1).join('|')})/`, ...(folder === 'app' ? [LIBRARY] : [])],
      },
    })),
    {
      name: 'app-on-the-public-library',
      from: { path: '^src/app/' },
      to: { path: '^src/', pathNot: ['^src/(app|util|formats)/', LIBRARY] },
    },
    { name: 'no-circles', from: {}, to: { circular: true } },
    {
      name: 'puppeteer-only-in-browser',
      from: { pathNot: '^src/browser/' },
      to: { path: 'node_modules/puppeteer-core/' },
    },
    { name: 'no-node-in-page-programs', from: { path: '/page/' }, to: { dependencyTypes: ['core'] } },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
