import type { BrowserOptions } from '../options.js';

/** Only a site needs a browser. */
export interface ExportOptions extends BrowserOptions {
  format: 'wacz' | 'warc' | 'site';
  /**
   * Default: the archive's name with `.wacz`, `.warc.gz` or `-site`, in the current folder. A WARC is compressed if its
   * name ends in `.gz`.
   */
  out?: string;
  /** Replace a file that exists. A folder is never replaced. */
  force?: boolean;
  /** For a site: patterns, in which `*` stands for anything, for files to publish although the work does not name them. */
  include?: readonly string[];
}
