/** What tells the name of a file from other text. */
const EXTENSION = String.raw`\.(png|jpe?g|gif|svgz?|webp|avif|mp3|ogg|wav|m4a|mp4|webm|json|csv|txt|xml|woff2?|ttf|css|js|swf|dcr|jar|wrl|midi?|mov)`;

/** The text ends as one does. */
export const FILE_NAME = new RegExp(`${EXTENSION}$`, 'i');

/** One may stand anywhere in the text. */
export const ANY_FILE_NAME = new RegExp(String.raw`${EXTENSION}\b`, 'i');
