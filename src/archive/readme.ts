import { nameOfUrl } from '../capture/lookups.js';
import { describeReach } from '../capture/reach.js';
import { printable } from '../util/words.js';
import { describeDelivery } from './delivery.js';
import type { ArchiveRecord } from './record.js';

function howToSee({ needsServer }: ArchiveRecord['play']): string {
  const server = `Any plain web server will do. For example, in the folder data/play, run

    python3 -m http.server 8000

and open http://localhost:8000/ in a web browser.`;
  if (needsServer.length === 0) {
    return `Open data/play/index.html in a web browser. It needs no network.\n\nThe folder can also be served. ${server}`;
  }
  return `This work needs a server: opened by double-click, it does not play whole.\n\n${needsServer.map((reason) => `  - ${printable(reason)}`).join('\n')}\n\n${server}`;
}

const RESTORED = `
There is also a restored copy, data/restored/index.html, with repairs for what
browsers had dropped. It is an interpretation. The report shows each repair.
`;

/** The archive's README.txt, for someone who has never heard of this tool. */
export function readmeOf(record: ArchiveRecord, verdict: string): string {
  const { work, tool, date, environment, conditions } = record;
  const { title, artist, year, medium, edition, organization, creditLine, accession, rights } = work;
  const catalogue = [title, artist, year, medium, edition, organization, creditLine, accession, rights];
  return `${catalogue.flatMap((line) => (line ? printable(line) : [])).join('\n')}

This folder is an archive of a work of art made for web browsers, together with
everything that the work loads. It was made on ${date.slice(0, 10)} by ${tool.name} ${tool.version}
from ${printable(nameOfUrl(work.entry))}. You do not need that program to use it.
${work.delivery ? `\nIt came as ${printable(describeDelivery(work.delivery))}\n` : ''}
When it was made: ${verdict}

Reach: ${record.reach}. ${[describeReach(record), ...record.unreached.reasons.map(printable)].join('\n')}


HOW TO SEE THE WORK

${howToSee(record.play)}
${record.restored ? RESTORED : ''}
If your browser no longer shows it, the pictures in data/baseline are how it
looked in ${printable(environment.browser)}, in a window of ${conditions.viewport.width} by ${conditions.viewport.height} pixels.
${record.video ? `${record.video.path} is a silent film of it.\n` : ''}${record.notes ? `${record.notes} has the conservator's notes, as plain text.\n` : ''}

WHAT IS HERE

data/original   The work's own files, unchanged.
data/external   What it loaded from other hosts, unchanged.
data/play       A copy of both, edited only so that it runs without a network.
data/restored   If present: the same with repairs for what browsers had dropped.
data/baseline   Pictures of the original (PNG).
data/metadata   report.html, the condition report; capture.json, which says
                where each file came from and lists every edit and renaming;
                premis.xml, the same history for repository systems.


HOW TO CHECK THAT NOTHING HAS CHANGED

The folder is a "bag" as defined by BagIt 1.0 (RFC 8493). Each line of
manifest-sha512.txt has the SHA-512 checksum of a file, and its path. In this
folder, run

    sha512sum -c manifest-sha512.txt tagmanifest-sha512.txt

On macOS the command is "shasum -a 512 -c". On Windows, "Get-FileHash
-Algorithm SHA512" prints the checksum of one file. Every file under data must
be in the manifest.
`;
}
