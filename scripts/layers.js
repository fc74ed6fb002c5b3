// The order of the folders and files at the top of src/, and the lint rule that holds imports to it.
import path from 'node:path';

/** Each may import only from those in the lines before its own. */
const LAYERS = [
  ['credentials'],
  ['errors', 'lists', 'memo', 'short-hash', 'timings', 'words'],
  ['compare', 'limits', 'storage', 'text'],
  ['names', 'version'],
  ['formats', 'ledger'],
  ['references'],
  ['page', 'source', 'styles'],
  ['browser', 'drawing'],
  ['explore'],
  ['capture'],
  ['inventory', 'obsolete', 'playable'],
  ['examine', 'rules'],
  ['film', 'recording', 'restore'],
  ['archive', 'health', 'optimize'],
  ['collection', 'exhibit', 'export', 'outputs'],
  ['replay'],
  ['report'],
  ['commands'],
  ['cli', 'index'],
];

const SOURCE = path.join(import.meta.dirname, '../src');

const partOf = (file) =>
  path
    .relative(SOURCE, file)
    .split(path.sep)[0]
    .replace(/\.[jt]s$/, '');
const rankOf = (part) => LAYERS.findIndex((layer) => layer.includes(part));

export const layers = {
  create(context) {
    const from = partOf(context.filename);
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const to = partOf(path.resolve(path.dirname(context.filename), source.value));
      if (to === from || (rankOf(to) >= 0 && rankOf(to) < rankOf(from))) return;
      context.report({ node: source, message: `${from} may not import ${to}. See the order in scripts/layers.js.` });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
