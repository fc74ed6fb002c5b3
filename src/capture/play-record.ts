/** What a record keeps of a person's play, beside the score that their gestures became. */
import * as z from 'zod/mini';
import { ROLES } from '../references/roles.js';

const whole = z.int().check(z.gte(0));

export const PlaySummary = z.object({
  date: z.iso.datetime(),
  seconds: whole,
  gestures: whole,
  /** `typed`: the steps end where one was. `in-address`: an address also held it, and is kept with other words in its place. */
  password: z.optional(z.enum(['typed', 'in-address'])),
  /** The files that the person loaded and the steps did not, when they were run again on the original. */
  unmetFiles: z.array(z.string()),
  /** How many of the work's own functions ran for the person, and neither for the steps nor in exploring. */
  unmetFunctions: whole,
});

export const PlayRecord = z.extend(PlaySummary, {
  /** All that was loaded while the person played. */
  requests: z.array(z.object({ url: z.url(), role: z.enum(ROLES), isTop: z.optional(z.boolean()) })),
  /** The work's own functions that ran meanwhile, each as a digest of its script and its place there. */
  ran: z.array(z.string()),
});

export type PlaySummary = z.infer<typeof PlaySummary>;
export type PlayRecord = z.infer<typeof PlayRecord>;

/** What stands in an address in place of a password. */
export const PASSWORD_MARK = 'password-not-stored';

export function hasRepeated({ password, unmetFiles, unmetFunctions }: PlaySummary): boolean {
  return !password && unmetFiles.length + unmetFunctions === 0;
}
