import { findEditorData } from '../drawing/editor-data.js';
import type { Step } from './step.js';

export const editorMetadata: Step = {
  id: 'editor-metadata',
  allows: 'nothing',
  attempts({ file, markup }) {
    const edits = findEditorData(markup).map(({ start, end }) => {
      while (/\s/.test(file.text[start - 1] ?? '')) start--;
      return { start, end, text: '' };
    });
    // A script may read an editor's attributes, such as the label of a layer.
    const code = markup.elements
      .filter(({ name }) => name === 'script' || name === 'style')
      .map(({ start, end }) => file.text.slice(start, end));
    return /inkscape|sodipodi|sketch:/.test(code.join())
      ? [{ edits: [], note: "A script or style names the editor's data." }]
      : [{ edits }];
  },
};
