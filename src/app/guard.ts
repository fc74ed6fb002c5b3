/** Lets in only the person who started the app. Works, other sites and other users of this computer are kept out. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';

const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  // Works play at `localhost`, which is another site, so they also get a process of their own.
  'frame-src http://localhost:*',
  ...['frame-ancestors', 'base-uri', 'form-action'].map((directive) => `${directive} 'none'`),
];

const HEADERS = {
  'content-security-policy': POLICY.join('; '),
  // A work would otherwise learn the secret from its referrer.
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
};

const REFUSAL = 'This address does not open netart-preserve. Start the app again, and use the tab that it opens.';

function isSame(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export class Guard {
  /** The first part of every path. No cookie is used, since a browser would send it to every port. */
  readonly secret = randomBytes(18).toString('base64url');
  #ticket: string | undefined;
  #origin: URL | undefined;

  /** Nothing is let in until this is called. Returns the app's address. */
  admitAt(origin: string): string {
    this.#origin = new URL(origin);
    return `${this.#origin.href}${this.secret}/`;
  }

  /** An address that leads to the app once. Other users can read the command line that opens a browser. */
  ticketAddress(): string {
    return `${this.#origin?.href}${(this.#ticket = randomBytes(18).toString('base64url'))}`;
  }

  readonly check: MiddlewareHandler = async (context, next) => {
    const { host, origin, 'sec-fetch-site': site, 'sec-fetch-dest': destination } = context.req.header();
    const [, first = ''] = context.req.path.split('/');
    const isOwn =
      host === this.#origin?.host &&
      (origin === undefined || origin === this.#origin?.origin) &&
      (site === undefined || site === 'same-origin' || (destination === 'document' && context.req.method === 'GET'));
    if (isOwn && this.#ticket && isSame(first, this.#ticket)) {
      this.#ticket = undefined;
      return context.redirect(`/${this.secret}/`);
    }
    if (!isOwn || !isSame(first, this.secret)) return context.text(REFUSAL, 403);
    for (const [name, value] of Object.entries({ ...HEADERS, 'cache-control': 'no-store' })) {
      context.header(name, value);
    }
    return next();
  };
}
