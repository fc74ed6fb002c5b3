/** Films a page frame by frame on the virtual clock, so that no frame is dropped however slow the work is. */
import type { FilmSettings, Pointer } from '../../browser/page/encoder/api.js';
import { render, type RenderContext } from '../../browser/render.js';
import type { Visit } from '../../browser/visit.js';
import { staticSource } from '../../input/files/static-server.js';
import type { Source } from '../../input/source.js';
import { bodyOf, type Body } from '../../util/body.js';
import { sum } from '../../util/collections.js';
import { PreserveError } from '../../util/errors.js';
import type { Scratch } from '../../util/scratch.js';
import type { PageCapture } from '../capture.js';
import { gesturesFor, untouchedPart } from '../examine/replay-script.js';
import { FRAME_LENGTH, planGestures, planPlay, type FilmStep } from './plan.js';
import { webmOf, type Run } from './webm.js';

/** The interval between key frames. */
const FRAMES_IN_A_RUN = 100;
/** The smallest and largest fraction of a film that passes without input. */
const [LEAST_UNTOUCHED, MAX_UNTOUCHED] = [0.3, 0.7];
/** `VideoEncoder` needs a secure context, which a `localhost` page is. */
const ENCODER_PAGE = 'http://film.localhost/';

export interface Film {
  body: Body;
  seconds: number;
  /** It follows a recorded play. */
  isPlayed: boolean;
}

interface FilmOptions {
  seconds: number;
  scratch: Scratch;
  onProgress: (step: string) => void;
}

interface FilmFrame {
  picture: Body;
  pointer?: Pointer;
}

/** If the work hangs or crashes, the frames so far are kept. */
async function shoot(
  context: RenderContext,
  source: Source,
  page: PageCapture,
  { seconds, scratch, onProgress }: FilmOptions,
): Promise<FilmFrame[]> {
  const [{ viewport }, frames] = [context.conditions, Math.round((seconds * 1000) / FRAME_LENGTH)];
  const opening = sum(untouchedPart(page.replayScript).map((step) => ('ms' in step ? step.ms : 0))) / FRAME_LENGTH;
  const untouched = Math.round(Math.min(MAX_UNTOUCHED * frames, Math.max(LEAST_UNTOUCHED * frames, opening)));
  let filmed: FilmFrame[] = [];
  const film = async (visit: Visit, steps: readonly FilmStep[]): Promise<void> => {
    for (const { input, pointer, onward = [{ do: 'wait', ms: FRAME_LENGTH } as const] } of steps) {
      await visit.perform([...(input ? [input] : []), { do: 'frame', label: '' }, ...onward]);
      for (const { png } of visit.screenshots.splice(0)) filmed.push({ picture: scratch.keep(png), pointer });
      onProgress(`Filming second ${Math.ceil((filmed.length * FRAME_LENGTH) / 1000)}`);
    }
  };
  await render(
    context,
    { source, url: page.url, precedingPages: page.precedingPages, probe: true, purpose: 'filming' },
    async (visit) => {
      filmed = [];
      if (page.play) return film(visit, planPlay(page.replayScript, frames));
      await film(visit, Array<FilmStep>(untouched).fill({}));
      const corner = { x: viewport.width - 1, y: viewport.height - 1 };
      await film(visit, planGestures(await gesturesFor(visit, viewport), frames - untouched, corner));
    },
  );
  return filmed;
}

async function encode(context: RenderContext, filmed: readonly FilmFrame[], settings: FilmSettings): Promise<Run[]> {
  const blankPage = bodyOf('<!doctype html>');
  const source = staticSource(ENCODER_PAGE, (name) =>
    name === 'index.html' ? blankPage : filmed[parseInt(name)]?.picture,
  );
  const shots = filmed.map(({ pointer }, index) => ({ url: `${ENCODER_PAGE}${index}.png`, pointer }));
  let runs: Run[] = [];
  await render(context, { source, url: ENCODER_PAGE, encoder: true, purpose: 'encoding' }, async (visit) => {
    runs = [];
    for (let first = 0; first < shots.length; first += FRAMES_IN_A_RUN) {
      const encoded = await visit.encode(shots.slice(first, first + FRAMES_IN_A_RUN), settings);
      runs.push(encoded.map(({ isKey, data }) => ({ isKey, bytes: Buffer.from(data, 'base64') })));
    }
  });
  if (runs.flat().length === filmed.length) return runs;
  throw new PreserveError(
    'The browser could not encode the film.',
    'Name another with --browser, or leave --video out.',
  );
}

/** A silent WebM of at most `seconds`. Undefined if the page never rendered. */
export async function filmPage(
  context: RenderContext,
  { source, page }: { source: Source; page: PageCapture },
  options: FilmOptions,
): Promise<Film | undefined> {
  const settings = { ...context.conditions.viewport, frameLength: FRAME_LENGTH };
  const filmed = await shoot(context, source, page, options);
  if (filmed.length === 0) return undefined;
  options.onProgress('Encoding the film');
  const body = options.scratch.keep(webmOf(await encode(context, filmed, settings), settings));
  return { body, seconds: (filmed.length * FRAME_LENGTH) / 1000, isPlayed: page.play !== undefined };
}
