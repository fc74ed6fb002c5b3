/** What tells the name of a file from other text. A table of all media types would not do: it knows `.com` and `.org`. */
const PICTURES = 'a?png|jpe?g|gif|svgz?|webp|avif|bmp';
const SOUND_AND_FILM = 'mp[34]|og[gav]|opus|wav|flac|aac|m4[av]|webm|mov|midi?|vtt';
const DATA = '(?:geo|topo)?json|[ct]sv|txt|xml|glsl|gltf|glb';
const FONTS_AND_CODE = 'woff2?|[ot]tf|css|m?js|wasm';
const FOR_PLUG_INS = 'swf|dcr|jar|wrl';

/** The source of a pattern for the ending of any file that a page takes in. Other pages are not among them. */
export const EXTENSION = String.raw`\.(?:${[PICTURES, SOUND_AND_FILM, DATA, FONTS_AND_CODE, FOR_PLUG_INS].join('|')})`;

/** The text ends as one does. */
export const FILE_NAME = new RegExp(`${EXTENSION}$`, 'i');

/** One may stand anywhere in the text. */
export const ANY_FILE_NAME = new RegExp(String.raw`${EXTENSION}\b`, 'i');

/** The endings of pages that a server runs. */
export const PROGRAM_EXTENSION = String.raw`\.(?:php\d?|phtml|aspx?|as[hm]x|axd|jspx?|cgi|pl|py|rb|cf[mc]|shtml|do|action)`;

/** The path of such a page, also with more after it, as in `/vote.php/3`, or any path in `cgi-bin`. */
export const PROGRAM_NAME = new RegExp(`${PROGRAM_EXTENSION}(?:[/;]|$)|/cgi-bin/`, 'i');
