import type { PagePolicy } from '../page/copy/policy.js';
import type { MappedFile, UrlMap } from '../page/copy/url-map.js';
import type { ImportMap } from '../references/import-map.js';
import type { Placed } from './layout.js';

/** What the editing of one file must know of the whole copy. */
export interface CopyContext {
  map: UrlMap;
  placed: Map<MappedFile, Placed>;
  importMap: ImportMap;
  hasEmbedded: boolean;
  /** By URL, the documents that no browser can read. An added element would only change the error that it shows. */
  malformed: ReadonlySet<string>;
  /** A script in one frame may send another frame to a page. */
  hasScriptedFrames: boolean;
  /** The policies of all the pages that were shown, or none if any page is without. They govern style sheets and scripts. */
  sharedPolicies: PagePolicy[];
}
