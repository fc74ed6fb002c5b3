import { percent } from '../words.js';

/** Less than this is not worth a mention beside the other figure. */
const SLIGHT = 0.02;

/** What follows "Without it,". A figure without `gone` is a share of the drawn area, as format 1 measured it. */
export function describeLoss({ share, gone, altered = 0 }: { share: number; gone?: number; altered?: number }): string {
  if (gone === undefined) return `${percent(share)} of what is drawn changes`;
  const changes = 'moves or changes its look';
  if (gone < SLIGHT && altered > gone) return `${percent(altered)} of the visible detail ${changes}`;
  const lost = `${percent(gone)} of the visible detail is gone`;
  return altered < SLIGHT ? lost : `${lost}, and ${percent(altered)} ${changes}`;
}
