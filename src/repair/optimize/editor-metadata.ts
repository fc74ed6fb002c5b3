import { findEditorData } from '../geometry/editor-data.js';
import { isCountedOn, type Step } from './step.js';

export const editorMetadata: Step = {
  id: 'editor-metadata',
  allows: 'nothing',
  mustShrink: true,
  attempts(drawing) {
    const { file, markup } = drawing;
    const edits = findEditorData(markup).map(({ start, end }) => {
      while (/\s/.test(file.text[start - 1] ?? '')) start--;
      return { start, end, text: '' };
    });
    const removesNodes = edits.some(({ start, end }) => file.text.slice(start, end).trimStart().startsWith('<'));
    return edits.length > 0 && (isCountedOn(drawing, 'editor') || (removesNodes && isCountedOn(drawing, 'tree')))
      ? [{ edits: [], note: "A script or style could count on the editor's data." }]
      : [{ edits }];
  },
};
