import type { PageRecord } from '../../archive/record.js';
import { isRestored } from '../../archive/restored.js';
import { nameOfUrl } from '../../capture/lookups.js';
import { count } from '../../util/words.js';
import { figure, pictureAt, type ReportData, type Section } from './parts.js';
import { base64, html, type Html } from './template.js';

const MAX_OTHER_PAGES = 12;
/** A larger film is only named, so that the report opens quickly. */
const LARGEST_FILM_SHOWN = 16 * 2 ** 20;

type StoredScreenshots = PageRecord['frames'];

function figures(subject: ReportData, frames: StoredScreenshots): Html {
  return html`<div class="pictures">${frames.map(({ label, path }) => figure(pictureAt(subject, path), label, 'The work'))}</div>`;
}

export function referenceSection(subject: ReportData): Section | undefined {
  const { reference, findings } = subject.record;
  if (!reference) return undefined;
  const { message } = findings.find(({ rule }) => rule === 'reference-picture') ?? {};
  const figures = [
    figure(pictureAt(subject, reference.before), 'In its own day', 'The work'),
    figure(pictureAt(subject, reference.after), 'The nearest screenshot', 'The work'),
  ];
  return { title: 'Then and now', body: html`<p>${message}</p><div class="pictures pair">${figures}</div>` };
}

export function screenshotsSection(subject: ReportData): Section | false {
  const { record } = subject;
  const { pages } = record;
  const restored = 'format' in record && isRestored(record) && record.restored.pages[0];
  const [first, ...others] = pages.filter(({ play }) => !play);
  const more = others.slice(0, MAX_OTHER_PAGES).map(({ url, frames }) => {
    const shown = frames.findLast(({ label }) => label.startsWith('at '));
    return figure(pictureAt(subject, shown?.path), nameOfUrl(url), 'Another page');
  });
  const body = [
    restored && html`<h3>Restored</h3>${figures(subject, restored.frames)}<h3>Unrestored</h3>`,
    first && figures(subject, first.frames),
    pages.map(
      ({ play, frames }) => play && html`<h3>As played on ${play.date.slice(0, 10)}</h3>${figures(subject, frames)}`,
    ),
    others.length > 0 && html`<h3>${count(others.length, 'other page')}</h3><div class="pictures">${more}</div>`,
  ];
  return Boolean(first?.frames.length) && { title: 'All screenshots', body };
}

export function filmSection(subject: ReportData): Section | undefined {
  const { record, files } = subject;
  const video = 'format' in record ? record.video : undefined;
  if (!video) return undefined;
  const film = (files.get(video.path)?.size ?? 0) <= LARGEST_FILM_SHOWN ? pictureAt(subject, video.path) : undefined;
  return {
    title: 'Film',
    body: html`<p>${video.path} shows ${count(video.seconds, 'second')} of ${video.isPlayed ? 'the recorded play' : 'the start page, with a pointer that tries its controls'}. It is silent. It was made frame by frame from the ${video.isRestored ? 'restored work' : 'original'}, and is a document of the work, not a copy of it.</p>
      ${film && html`<video controls muted aria-label="A silent film of the work" src="data:video/webm;base64,${base64(film)}"></video>`}`,
  };
}
