/** Copies the files that a work takes from other hosts into `vendor/`, and points the work's own files at them. */
import type { Capture, Resource, TextFile } from '../../capture/capture.js';
import { resolveResource } from '../../capture/lookups.js';
import { packageInUrl } from '../../formats/libraries.js';
import { isPage } from '../../formats/media-type.js';
import { PortableNames } from '../../formats/portable-names.js';
import { scanReferences, type Reference } from '../../formats/references/find.js';
import { readAttribute, type MarkupElement } from '../../formats/references/markup.js';
import { encodePath, parseUrl, splitFragment } from '../../formats/references/urls.js';
import { spliceBytes, type Edit } from '../../formats/text.js';
import { contentOf, isSuccess, type Reply } from '../../input/source.js';
import { readBody } from '../../util/body.js';
import type { Editing, Repair } from '../repair.js';
import { isArtists, isOutside, relativeAddress, rootOf } from './artists-files.js';
import { describeVendored, type Vendored } from './vendor-names.js';

export const VENDOR_FOLDER = 'vendor/';

export interface VendoredFile extends Vendored {
  /** Its path in the work's folder. */
  name: string;
  /** Where it came from. */
  url: string;
}

/** A link leads away on purpose, and a page of another site is not a file that can be copied. */
const STAYS_OUTSIDE = /^(link|document|hint|beacon)$/;
const QUOTED_ADDRESS = /(?<=(["'`]))(?:https?:)?\/\/[^\s"'`\\]+(?=\1)/g;

/** One attempt to vendor. Names that it gives out are free again for the next. */
class Vendoring {
  readonly placed = new Map<Resource, VendoredFile & { reply: Reply }>();
  readonly #capture: Capture;
  readonly #names = new PortableNames();
  readonly #host: string | undefined;

  constructor(capture: Capture, taken: readonly string[], host: string | undefined) {
    [this.#capture, this.#host] = [capture, host];
    for (const name of taken.filter((each) => /^vendor(\/|$)/i.test(each))) this.#names.claim(name);
  }

  editsOf(file: TextFile): Edit[] {
    if (isOutside(this.#capture, file.base)) return [];
    const elements = new Set<MarkupElement>();
    const edits = this.#referenceEdits(file, file.base, (reference) => {
      const isChosen = this.#host === undefined || new URL(reference.url).host === this.#host;
      const target = isChosen ? this.#place(reference.url) : undefined;
      if (target && reference.element) elements.add(reference.element);
      return target;
    });
    const isApart = ({ start, end }: Edit): boolean => edits.every((edit) => edit.end <= start || edit.start >= end);
    return [
      ...edits,
      ...[...elements].flatMap((element) => crossOriginEdits(file, element)),
      ...(this.#host === undefined ? this.#literalEdits(file).filter(isApart) : []),
    ];
  }

  /** The content of each file in `vendor/`, by its URL. A style sheet or module brings the files that it names. */
  contents(): Record<string, Buffer> {
    const added: Record<string, Buffer> = {};
    // Placing a file during the loop adds a turn for it.
    for (const [{ url }, { name, reply }] of this.placed) {
      const [file, own] = [this.#capture.texts.get(url), this.#urlOf(name)];
      const edits = file ? this.#referenceEdits(file, own, (reference) => this.#place(reference.url)) : [];
      added[own] = file && edits.length > 0 ? spliceBytes(file, edits) : readBody(contentOf(reply));
      for (const neighbour of this.#neighboursOf(url)) this.#place(neighbour);
    }
    return added;
  }

  #urlOf(name: string): string {
    return rootOf(this.#capture) + encodePath(name);
  }

  /** Its URL in `vendor/`. Undefined for a file that is not to be vendored, or could not be had. */
  #place(url: string): string | undefined {
    const [address, fragment] = splitFragment(url);
    const resource = isOutside(this.#capture, address) ? resolveResource(this.#capture, address) : undefined;
    const reply = resource?.answer;
    if (!resource || !reply || !isSuccess(reply) || resource.roles.every((role) => STAYS_OUTSIDE.test(role))) return;
    if (
      isPage(reply.headers['content-type']?.split(';')[0]) &&
      this.#capture.texts.get(resource.url)?.syntax === 'html'
    ) {
      return;
    }
    let file = this.placed.get(resource);
    if (!file) {
      const described = describeVendored(this.#capture, resource, reply);
      file = { ...described, name: this.#names.claim(VENDOR_FOLDER + described.name), url: address, reply };
      this.placed.set(resource, file);
    }
    return this.#urlOf(file.name) + fragment;
  }

  /** The files of the same package that were loaded. */
  #neighboursOf(url: string): string[] {
    const { origin, pathname } = new URL(url);
    const inner = packageInUrl(pathname)?.path;
    const folder = inner && origin + pathname.slice(0, -inner.length);
    return [...this.#capture.resources.values()].flatMap((each) =>
      folder && each.requested && each.url.startsWith(folder) ? each.url : [],
    );
  }

  #referenceEdits(file: TextFile, from: string, targetOf: (reference: Reference) => string | undefined): Edit[] {
    const reference = (found: Reference): string | undefined => {
      // A bare specifier stays, and its import map changes.
      const isBare = found.isSpecifier && !/^(\.{0,2}\/|https?:)/.test(found.written);
      const target = isBare || found.isInDataUrl || STAYS_OUTSIDE.test(found.role) ? undefined : targetOf(found);
      const isRight = target !== undefined && parseUrl(found.written, from)?.href.replace(/\?[^#]*/, '') === target;
      return target && !isRight ? relativeAddress(from, target, found) : undefined;
    };
    return scanReferences(file, { base: file.base, importMap: this.#capture.importMap, rewriter: { reference } });
  }

  /** A script's address counts from its page, so it is changed only if the page is certain. */
  #literalEdits(file: TextFile): Edit[] {
    const { pages, resources } = this.#capture;
    const folders = new Set(
      pages.filter(({ loaded }) => loaded.includes(file.url)).map(({ url }) => new URL('.', url).href),
    );
    const [page] = file.markup ? [file.base] : folders.size === 1 ? folders : [];
    const scripts = file.markup?.elements.filter(({ name }) => name === 'script').flatMap(({ content }) => content);
    const spans = scripts ?? (file.syntax === 'js' ? [{ start: 0, end: file.text.length }] : []);
    return spans.flatMap(({ start: offset, end }) =>
      [...file.text.slice(offset, end).matchAll(QUOTED_ADDRESS)].flatMap(({ 0: written, index }) => {
        const [start, url] = [offset + index, parseUrl(written, file.url)?.href ?? ''];
        const from = /import\(\s*.$/.test(file.text.slice(Math.max(0, start - 20), start)) ? file.base : page;
        const target = from && resources.get(url)?.requested ? this.#place(url) : undefined;
        return from && target
          ? { start, end: start + written.length, text: relativeAddress(from, target, { isSpecifier: true }) }
          : [];
      }),
    );
  }
}

function removal({ text }: TextFile, { start, end }: Pick<Edit, 'start' | 'end'>): Edit {
  return { start: text.slice(0, start).trimEnd().length, end, text: '' };
}

/** These are for another host. With them, a changed style sheet is refused, and so is any file on disk. */
function crossOriginEdits(file: TextFile, { attributes }: MarkupElement): Edit[] {
  return attributes
    .filter(({ name }) => /^(integrity|crossorigin)$/.test(name))
    .map((attribute) => removal(file, attribute));
}

/** Removes each `<link rel="preconnect">` to a host whose files have come into the folder. */
function hintEdits(file: TextFile, hosts: ReadonlySet<string>): Edit[] {
  const isIdle = (link: MarkupElement): boolean =>
    /^(preconnect|dns-prefetch)$/i.test(readAttribute(link, 'rel') ?? '') &&
    hosts.has(parseUrl(readAttribute(link, 'href') ?? '', file.base)?.host ?? '');
  return (file.markup?.elements ?? [])
    .filter((each) => each.name === 'link' && isIdle(each))
    .map((link) => removal(file, link));
}

/**
 * `taken` are the names in the work's folder. `onPlan` is given the files of each attempt. With `host`, only what the
 * work names on that host is taken, so that one host that cannot be vendored does not hold back the others.
 */
export function vendorRepair(taken: readonly string[], onPlan: (files: VendoredFile[]) => void, host?: string): Repair {
  return {
    id: 'vendor-folder',
    reason: `Copies the files from ${host ?? 'other hosts'} into ${VENDOR_FOLDER}, and points the work at them.`,
    isInvisible: true,
    plan(capture) {
      const root = rootOf(capture);
      const present = [...capture.resources.keys()].flatMap((url) =>
        url.startsWith(root) ? url.slice(root.length) : [],
      );
      const vendoring = new Vendoring(capture, [...new Set([...taken, ...present])], host);
      const files = [...capture.texts.values()].filter((file) => isArtists(capture, file));
      const edited = files.map((file) => ({ file, edits: vendoring.editsOf(file) }));
      const added = vendoring.contents();
      const placed = [...vendoring.placed.values()];
      onPlan(placed.map(({ name, url, version, licence }) => ({ name, url, version, licence })));
      const hosts = new Set(placed.map(({ url }) => new URL(url).host));
      return edited
        .filter(({ edits }) => edits.length > 0)
        .map(({ file, edits }): Editing => ({ file, edits: [...edits, ...hintEdits(file, hosts)], added }));
    },
  };
}
