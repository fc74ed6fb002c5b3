import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pieceOf } from '../../archive/as-piece.js';
import { recordExamination } from '../../archive/examination.js';
import { openUndamagedArchive, type Archive } from '../../archive/open.js';
import type { Finding } from '../../archive/record.js';
import { NEVER_CAPTURED } from '../../archive/stored-source.js';
import { runRules, runRulesForArchive } from '../../audit/findings.js';
import { Versions } from '../../audit/forecast/versions.js';
import { measureHarm } from '../../audit/health/measure-harm.js';
import { Builds, parseBuilds, type Build } from '../../browser/builds.js';
import { thumbnailOf } from '../../capture/compare/picture.js';
import type { PlayedPiece } from '../../capture/examine/work.js';
import { forecastCsv, forecastPage, WorkForecast, type IllustratedForecast } from '../../report/forecast.js';
import { repairsMade } from '../../report/html/findings.js';
import { byUrgency, failsForecast, NO_DATE, risksOf, type Risk } from '../../report/risks.js';
import { withoutCredentials } from '../../util/credentials.js';
import { explain } from '../../util/errors.js';
import { withScratch } from '../../util/scratch.js';
import { checkReview, undecided } from '../../verify/review.js';
import { checksumOf } from '../collection/resuming.js';
import { eachOf, takeShard, type CollectionOptions } from '../collection/run.js';
import { planOf, timeoutOf, type CaptureOptions } from '../options.js';
import { OutputGuard } from '../outputs/guard.js';
import { archiveInput, inputsOf, withGuardedPiece, type GuardedBrowsers } from '../outputs/inputs.js';
import { saveReport } from '../reporting.js';
import type { ForecastResult } from '../results.js';
import { contextOf, examine, withBrowsers } from '../workbench.js';
import { tryInBrowsers } from './in-browsers.js';
import { findSubjects, type Subject } from './subjects.js';

export interface ForecastOptions extends CaptureOptions, Omit<CollectionOptions, 'junit'> {
  /** A text, CSV or .xlsx list of works. */
  list?: string;
  /** Also show each work in these: paths, `beta`, versions such as `chrome@131`, or ranges such as `chrome@120..158`. */
  browsers?: readonly string[];
}

interface Run extends GuardedBrowsers {
  builds: Builds;
  items: Build[][];
}

/** An archive is not explored again, so it keeps the damage and the missing files that were found when it was made. */
function withStoredDamage(fresh: readonly Finding[], { record }: Archive): Finding[] {
  const kept = fresh.filter(({ rule }) => rule !== 'missing-resource');
  const isFoundAgain = ({ rule }: Finding): boolean => kept.some((each) => each.damage && each.rule === rule);
  return [...kept, ...record.findings.filter((finding) => finding.damage && !isFoundAgain(finding))];
}

function risksOfCopy({ record }: Archive): Risk[] {
  if (!record.unreached.copyLacks) return [];
  const [cause, action] = ['files that the archive lacks', 'Archive the work again, from its folder or with "record".'];
  const detail = record.unreached.reasons.join(' ');
  return [{ cause, state: 'broken', browser: 'any', when: NO_DATE, loss: null, affects: 'copy', action, detail }];
}

async function forecastPiece(
  { chrome, builds, items }: Run,
  piece: PlayedPiece,
  options: ForecastOptions & Subject,
  archive?: Archive,
): Promise<IllustratedForecast> {
  const ownContext = contextOf(chrome, options);
  const context = archive ? { ...ownContext, conditions: archive.record.conditions } : ownContext;
  const capture = await examine(
    context,
    piece,
    planOf(archive ? { ...archive.record.scope, explore: 0 } : options),
    options,
  );
  if (!options.quick) await measureHarm(context, capture, piece.source);
  const problems = (archive ? runRulesForArchive : runRules)(capture, options.ignore);
  const { examination } = recordExamination(capture, problems, archive?.record.work ?? options);
  const review =
    archive &&
    (await checkReview({ name: options.piece, record: archive.record, checksum: () => checksumOf(options.piece) }));
  const risks = archive
    ? [
        ...risksOf(undecided(withStoredDamage(examination.findings, archive), review), repairsMade(archive.record)),
        ...risksOfCopy(archive),
      ].sort(byUrgency)
    : risksOf(examination.findings);
  const last = capture.pages[0]?.screenshots.at(-1)?.png;
  if (items.length > 0) options.onProgress?.(`Showing ${examination.work.title} in other browsers`);
  return {
    ...{
      name: examination.work.title,
      piece: withoutCredentials(options.piece),
      accession: examination.work.accession,
    },
    ...{
      reach: (archive?.record ?? capture).reach,
      examinedIn: capture.environment.browser,
      thumbnail: last && thumbnailOf(last),
    },
    ...(await tryInBrowsers(new Versions(context, piece.source, capture, builds), items, risks)),
  };
}

function forecastSubject(run: Run, subject: Subject, shared: ForecastOptions): Promise<IllustratedForecast> {
  const given = Object.fromEntries(Object.entries(subject).filter(([, value]) => value !== undefined));
  const options = { ...shared, ...given, piece: subject.piece };
  return withScratch(async (scratch) => {
    if (!subject.isArchive) {
      return withGuardedPiece(subject.piece, options, { scratch, guard: run.guard }, (piece) =>
        forecastPiece(run, piece, options),
      );
    }
    const archive = await openUndamagedArchive(subject.piece, scratch);
    const piece = pieceOf(archive, {
      source: () => Promise.resolve(NEVER_CAPTURED),
      savedUnder: () => Promise.resolve([]),
    });
    return forecastPiece(run, { ...piece, plays: [] }, options, archive);
  });
}

function notExamined({ piece, title, accession }: Subject, error: unknown): IllustratedForecast {
  const place = withoutCredentials(piece);
  return {
    name: title ?? path.basename(place),
    piece: place,
    accession,
    risks: [],
    browsers: [],
    changes: [],
    error: explain(error),
  };
}

/** Says which works will break, when, and what to do. Each name is a piece, an archive, a folder of archives or a list. */
export async function forecast(
  names: string | readonly string[] = [],
  options: ForecastOptions = {},
): Promise<ForecastResult> {
  const [items, { csv, pdf, shard }] = [(options.browsers ?? []).map(parseBuilds), options];
  planOf(options);
  const subjects = await findSubjects([names].flat(), options.list);
  const guard = await OutputGuard.over([
    ...[options.list, names].flat().map((name) => ({ path: name, role: 'the work' })),
    ...items.flat().map(({ name }) => ({ path: name, role: 'the browser' })),
    ...inputsOf(undefined, options),
    ...subjects.flatMap(({ piece, mirror, isArchive }) =>
      isArchive ? archiveInput(piece) : inputsOf(piece, { mirror }),
    ),
  ]);
  // The pictures from other browsers are always written.
  const needsPage = items.length > 0 && !pdf;
  const html =
    options.html ??
    (needsPage ? path.join(await mkdtemp(path.join(tmpdir(), 'forecast-')), 'forecast.html') : undefined);
  for (const file of [csv, html, pdf]) await guard.claim(file, options);
  return withBrowsers(options, async (browsers) => {
    const run = { ...browsers, guard, builds: new Builds(options), items };
    const task = (subject: Subject): Promise<IllustratedForecast> => forecastSubject(run, subject, options);
    const [only] = subjects.length === 1 && !shard ? subjects : [];
    // Without a browser, every work would fail for the same reason.
    if (!only) await browsers.chrome.version();
    const works = only ? [await task(only)] : await eachOf(takeShard(subjects, options), options, task, notExamined);
    works.sort((a, b) => Number(!a.error) - Number(!b.error) || byUrgency(a.risks[0], b.risks[0]));
    if (csv) await guard.save(csv, forecastCsv(works));
    await saveReport({ browser: browsers.chrome, timeout: timeoutOf(options) }, guard, { html, pdf }, () =>
      forecastPage(works),
    );
    return {
      command: 'forecast',
      passed: works.every(({ risks, error }) => !error && !risks.some(failsForecast)),
      works: works.map((work) => WorkForecast.parse(work)),
      report: html && path.resolve(html),
    };
  });
}
