import type { RankedProblem } from '../audit/findings.js';
import { findLibraries } from '../audit/libraries.js';
import type { Capture, Editions, PageCapture, ReferenceCheck, Resource, Trial } from '../capture/capture.js';
import { summariseTrace } from '../capture/explore/trace.js';
import { extensionOf } from '../formats/media-type.js';
import { withoutSecrets } from '../input/network/secrets.js';
import { isReply, type Reply } from '../input/source.js';
import { bodyOf, type Body } from '../util/body.js';
import { TOOL } from '../util/bundles.js';
import { uniqueBy } from '../util/collections.js';
import { list } from '../util/words.js';
import { PATHS } from './paths.js';
import {
  descriptionIn,
  type Description,
  type EditionsRecord,
  type Examination,
  type Finding,
  type PageRecord,
  type ResourceRecord,
  type ResponseRecord,
} from './record.js';

/** Files by their paths in an archive. */
export type Files = Map<string, Body>;

export function screenshotName(index: number, label: string): string {
  return `${String(index + 1).padStart(2, '0')}-${label.replace(/[^\w.]+/g, '-')}.png`;
}

/** Adds a picture for the report to `files`, unless it is there already, and returns its path. */
export function keepPicture(files: Files, png: Buffer): string {
  const body = bodyOf(png);
  const path =
    [...files].find(([, { sha512 }]) => sha512 === body.sha512)?.[0] ??
    `${PATHS.pictures}${body.sha512.slice(0, 12)}.png`;
  files.set(path, body);
  return path;
}

export function recordPage(page: PageCapture, folder: string, pageIndex: number, files: Files): PageRecord {
  const screenshots = page.screenshots.map(({ label, png, unstable }, index) => {
    const path = folder + (pageIndex === 0 ? '' : `page-${pageIndex + 1}/`) + screenshotName(index, label);
    files.set(path, bodyOf(png));
    return { label, path, unstable };
  });
  const { url, precedingPages, replayScript, errors, unverifiable, routes, play } = page;
  const { seconds, gestures, seeds, screens, returns, innerPages, cutShort } = page.exploration;
  return {
    url,
    approach: precedingPages,
    score: replayScript,
    ...{ frames: screenshots, errors, unverifiable, routes, play },
    interrupted: page.interruption !== undefined,
    exploration: { seconds, gestures, seeds, screens, returns: returns || undefined, innerPages, cutShort },
    stranger: page.holdout && { ...page.holdout, traces: page.holdout.traces.map(summariseTrace) },
  };
}

function recordResponse({ status, sentWith, headers, body, from, chosenBy }: Reply): ResponseRecord {
  return { status, sentWith, headers: withoutSecrets(headers), size: body.size, sha512: body.sha512, from, chosenBy };
}

function recordResource({
  url,
  roles,
  requested,
  isInBaseline = false,
  sites,
  isAnimated,
  refusal,
  answer,
  variants,
}: Resource): ResourceRecord {
  const record = { url, roles, requested, inBaseline: isInBaseline, askedBy: sites, animated: isAnimated, refusal };
  if (!isReply(answer)) return { ...record, failure: { kind: answer.failure, detail: answer.detail } };
  return { ...record, response: recordResponse(answer), variants: variants?.map(recordResponse) };
}

function nameOfLoss({ kind, subject, subjects = [] }: Trial): string | undefined {
  const losses = {
    scripts: 'scripts',
    fonts: 'its web fonts',
    prefixes: `its ${subject} CSS prefixes`,
    host: `what comes from ${subject}`,
    dependency: subject,
    silence: 'sound before a gesture',
    rehearsal: list(subjects),
    sealed: undefined,
    chance: undefined,
    repair: undefined,
  };
  return losses[kind];
}

export function recordFinding(
  {
    rule,
    severity,
    concern,
    message,
    advice,
    places,
    count,
    missing,
    isDamage = false,
    isQuestion,
    steps,
    trial,
    repair,
    risk,
  }: RankedProblem,
  files: Files,
): Finding {
  const harm = trial && {
    share: trial.share,
    gone: trial.gone,
    altered: trial.altered,
    loss: nameOfLoss(trial),
    before: keepPicture(files, trial.before),
    after: keepPicture(files, trial.after),
  };
  return {
    rule,
    severity,
    concern,
    message,
    advice,
    location: { file: places[0].file, line: places[0].line },
    places,
    count,
    files: missing,
    damage: isDamage,
    question: isQuestion || undefined,
    steps,
    repair,
    risk,
    harm,
  };
}

function recordReference(
  { outcome, likeness, origin, file, before, after }: ReferenceCheck,
  files: Files,
): Examination['reference'] {
  const path = `${PATHS.reference}.${extensionOf(file.type) ?? 'bin'}`;
  const pictures = { before: keepPicture(files, before), after: keepPicture(files, after) };
  files.set(path, file.body);
  return { outcome, likeness, origin, path, ...pictures };
}

export function recordEditions({ others, ...rest }: Editions, files: Files): EditionsRecord {
  const kept = others.map(({ label, png }, index) => {
    const path = PATHS.editions + screenshotName(index, 'edition');
    files.set(path, bodyOf(png));
    return { label, path };
  });
  return { ...rest, others: kept };
}

/** Converts a capture to its stored form, and collects its pictures. */
export function recordExamination(
  capture: Capture,
  problems: readonly RankedProblem[],
  description: Description = {},
): { examination: Examination; pictures: Files } {
  const pictures: Files = new Map();
  const { work, conditions, scope, environment, skippedPages, reach, unreached } = capture;
  const fonts = capture.pages
    .flatMap((page) => page.fonts)
    .map(({ families, faces, sample }) => {
      return { asked: families, drawn: faces.map(({ family, isWebFont }) => ({ family, webFont: isWebFont })), sample };
    });
  const examination: Examination = {
    tool: TOOL,
    date: new Date().toISOString(),
    work: {
      ...work,
      ...descriptionIn(description),
      title: description.title || capture.pages[0]?.observations[0]?.title || work.name,
    },
    conditions,
    scope,
    environment,
    pages: capture.pages.map((page, index) => recordPage(page, PATHS.baseline, index, pictures)),
    skippedPages,
    reach,
    unreached,
    resources: [...capture.resources.values()].map(recordResource),
    fonts: uniqueBy(fonts, ({ asked, drawn }) => JSON.stringify([asked, drawn])),
    libraries: findLibraries(capture),
    findings: problems.map((problem) => recordFinding(problem, pictures)),
    reference: capture.reference && recordReference(capture.reference, pictures),
  };
  return { examination, pictures };
}
