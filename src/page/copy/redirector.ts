import { encodePath, namesFile, parseUrl, queryParts, splitFragment, withoutFragment } from '../../references/urls.js';
import { decodePath } from '../../text/percent.js';
import { Addresses, type Found } from './addresses.js';
import { blobUrl, Embedded, type Use } from './embedded.js';
import { allows, policyInCopy, type PagePolicy } from './policy.js';
import {
  chooseVariant,
  DEAD_ENDS,
  EXTERNAL_FOLDER,
  TOOL_FOLDER,
  type CopySettings,
  type MappedFile,
} from './url-map.js';

const TOOL_FILE = new RegExp(`(^|/)${TOOL_FOLDER}/`);

export interface Asking {
  /** What the value is relative to, if not the page. */
  base?: string;
  /** The headers of a script's request. */
  headers?: Headers;
  /** What a policy takes the load for, where that is not its use. */
  kind?: 'object' | 'worker';
}

/** Turns the addresses that a work asks for into the copy's, and back. */
export class Redirector extends Addresses {
  readonly embedded: Embedded;
  /** The file of the page that this runs in. */
  readonly page: MappedFile | undefined;
  #policy: PagePolicy | undefined;
  /** From what the browser was given to what the work wrote. */
  readonly #written = new Map<string, string>();

  constructor(settings: CopySettings, root: string, location: () => string) {
    super(settings, root, location);
    this.embedded = new Embedded(root, settings.embeddedRoles, () => this.#policy !== undefined);
    this.page = this.fileAt(location());
    this.#policy = typeof document === 'undefined' ? undefined : this.page?.policy;
  }

  /** The URL to give the browser in place of `value`. */
  redirect(value: string, use: Use, asking: Asking = {}): string {
    const current = this.#written.get(value) ?? value;
    const found = this.find(current, asking);
    if (!found) return value;
    const { wanted, file } = found;
    if (!this.trustsCopy && this.#policy && !allows(this.#policy, wanted, asking.kind ?? use)) {
      return use === 'document' ? 'about:blank' : this.root + DEAD_ENDS.absent;
    }
    // A paint such as `url(/piece/#gradient)` names the page's own element.
    if ((use === 'sprite' || use === 'mask') && wanted.hash && file && file === this.page) return wanted.hash;
    const url = file ? this.#urlOf(file, wanted, use) : this.#urlOfMissing(wanted, use, current);
    const isRight = !asking.base && typeof document !== 'undefined' && url === parseUrl(current, this.location)?.href;
    if (isRight) return current;
    if (file || use !== 'document') this.#written.set(url, current);
    return url;
  }

  /** What `value` asks for, unless it names no file of the work's. */
  find(value: string, { base, headers }: Asking = {}): Found | undefined {
    const found = namesFile(value) && !TOOL_FILE.test(value) ? this.resolve(value, base) : undefined;
    return found?.file && headers ? { ...found, file: chooseVariant(found.file, headers) } : found;
  }

  /** What the work would have read where the browser holds `value`. */
  reveal(value: string, { absolute }: { absolute: boolean }): string {
    const written = this.#written.get(value);
    if (written !== undefined) return absolute ? this.absolute(written) : written;
    return value.includes(`${EXTERNAL_FOLDER}/`) ? this.absolute(value) : value;
  }

  /** A value that the work wrote, as a property such as `src` gives it. Own files keep to the page's origin, as they did. */
  absolute(written: string): string {
    const [here, found] = [parseUrl(written, this.location), this.resolve(written)];
    if (!here || !found || !namesFile(written)) return here?.href ?? written;
    if (!found.file || found.file.path.startsWith(`${EXTERNAL_FOLDER}/`)) return found.wanted.href;
    const isRelative = !URL.canParse(written) && !written.trim().startsWith('/');
    return isRelative ? this.root + encodePath(found.file.path) + here.search + here.hash : here.href;
  }

  /** Whether `value` is the whole address, in the copy, of a file from another host. */
  isOutsideFile(value: string): boolean {
    return value.startsWith(`${this.root}${EXTERNAL_FOLDER}/`) && !/\s/.test(value);
  }

  isDeadEnd(value: string): boolean {
    return Object.values(DEAD_ENDS).some((path) => value.includes(path));
  }

  /** Where a request for an address that the copy lacks goes. Its failure shows in the browser's log. */
  deadEndFor(wanted: URL, isExpected = this.isAbsent(wanted)): string {
    const address = encodeURIComponent(withoutFragment(wanted.href));
    return `${this.root}${isExpected ? DEAD_ENDS.absent : DEAD_ENDS.unknown}?${address}`;
  }

  /** Takes on a policy that a script gives the page, and returns what the browser is to enforce of it. */
  adoptPolicy(policy: string): string {
    if (this.trustsCopy) return policy;
    const { origin = this.originalPage.origin, policies = [], refused = [] } = this.#policy ?? {};
    this.#policy = { origin, policies: [...policies, policy], refused };
    return policyInCopy(policy);
  }

  #urlOf(file: MappedFile, wanted: URL, use: Use): string {
    const { jsonp } = file;
    const callback = jsonp && use === 'script' && queryParts(wanted.search).find(([name]) => name === jsonp.parameter);
    if (callback) return blobUrl(jsonp.parts.join(decodePath(callback[1])), 'text/javascript;charset=utf-8');
    const [, fragment] = splitFragment(wanted.href);
    const embedded = this.isOnDisk ? this.embedded.urlFor(file.path, use, file.onDemand) : undefined;
    if (embedded) return embedded + fragment;
    const path = use === 'data' ? (file.unedited ?? file.path) : file.path;
    return this.root + encodePath(path) + (file.isModule ? '' : wanted.search) + fragment;
  }

  #urlOfMissing(wanted: URL, use: Use, value: string): string {
    if (use === 'link') {
      return wanted.hostname.endsWith('.localhost') ? (parseUrl(value, this.location)?.href ?? value) : wanted.href;
    }
    if (use === 'document' && this.isAbsent(wanted)) return 'about:blank';
    return this.deadEndFor(wanted, use === 'hint' || undefined);
  }
}
