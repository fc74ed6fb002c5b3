import { InvalidArgumentError, type Command } from 'commander';

export function parseNumber(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

function parseMoments(text: string, earlier: number[] = []): number[] {
  const moments = text.split(',').map((part) => {
    const [, milliseconds, seconds] = /^\s*(?:(\d+)(?:ms)?|(\d*\.?\d+)s)\s*$/.exec(part) ?? [];
    if (!milliseconds && !seconds) throw new InvalidArgumentError('Give times such as 0,500ms,2.5s.');
    return Math.round(Number(milliseconds ?? Number(seconds) * 1000));
  });
  return [...earlier, ...moments];
}

function parseViewport(text: string): { width: number; height: number } {
  const [, width, height] = /^(\d+)[x×](\d+)$/i.exec(text) ?? [];
  if (!width || !height) throw new InvalidArgumentError('Give a width and a height, such as 1000x700.');
  return { width: Number(width), height: Number(height) };
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

export function parseFont(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, family, file] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!family || !file) throw new InvalidArgumentError('Give a family and a file, such as "Futura=futura.ttf".');
  return { ...earlier, [family.trim()]: file };
}

export function parseSupply(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  // An address may have an `=` in its query.
  const [, name, file] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  if (!name || !file) {
    throw new InvalidArgumentError('Give the missing name and a file, such as "img/sun.png=found.png".');
  }
  return { ...earlier, [name]: file };
}

export function addOutsideOptions(command: Command): Command {
  return command
    .optionsGroup('Where files come from:')
    .option('--mirror <dir>', 'a folder of HOST/PATH files to use before the network')
    .option('--offline', 'never touch the network')
    .option('--allow-actions', 'on a live site, also send what forms and controls ask for; this may change the site')
    .option('--wayback [date]', 'use the Internet Archive: first, as of this date, or else for dead files')
    .option('--wayback-url <url>', 'the TimeGate of another Memento archive')
    .option('--allow-host <host>', 'let the work load from this private or local host; repeatable', repeatable);
}

export function addFrameOptions(command: Command, usualViewport: string): Command {
  return command
    .optionsGroup('How the work is shown:')
    .option('--at <times>', 'when to take frames (default: 0,700ms,2.3s)', parseMoments)
    .option('--viewport <WxH>', `the size of the window (default: ${usualViewport})`, parseViewport);
}

export function addSourceOptions(command: Command): Command {
  return addOutsideOptions(command)
    .option('--gateway <url>', "the gateway for a token's ipfs: or ar: address (default: none)")
    .option(
      '--entry <path>',
      'the start page in a folder, zip or capture, with any ?query#fragment (default: index.*, or the only page)',
    )
    .option('--base <path|url>', 'where the folder lived, such as /flow/ (default: what its start page was built for)');
}

export function addCaptureOptions(command: Command): Command {
  command
    .option('--quick', 'do not measure what the loss of each dependency would do')
    .option('--ignore <rule>', 'leave out the findings of this rule; repeatable', commaList);
  return addExploringOptions(command);
}

export function addExploringOptions(command: Command): Command {
  return addFrameOptions(addSourceOptions(command), '1000x700')
    .option('--seed <number>', "the seed for the work's random numbers (default: 1)", parseNumber)
    .option('--explore <seconds>', "how much of the work's time to wait for something new (default: 60)", parseNumber)
    .option('--budget <seconds>', 'what exploring may spend; more looks further (default: 30)', parseNumber)
    .option('--depth <links>', 'how many links to follow from the start page (default: any number)', parseNumber)
    .option(
      '--max-pages <number>',
      'how many pages to visit at most (default: all of a folder, 500 of a site)',
      parseNumber,
    )
    .option('--include <pattern>', 'also follow links that match; repeatable', repeatable)
    .option('--exclude <pattern>', 'never follow links that match; repeatable', repeatable);
}

function addReferenceOption(command: Command): Command {
  return command.option(
    '--reference <picture>',
    "a picture from the work's own day to hold it against (default: a token's preview)",
  );
}

export function addEngineOptions(command: Command): Command {
  return command
    .option('--engines <list>', '"chrome,firefox" also shows the work in Firefox', commaList)
    .option('--firefox <path>', 'the Firefox to use (default: an installed one)');
}

export function addReportOptions(command: Command): Command {
  return command
    .option('--notes <file>', "the conservator's own text for the report, in Markdown")
    .option('--pdf <file>', 'write the report for print');
}

/** What `audit` and the commands that archive share. */
export function addExaminationOptions(command: Command): Command {
  addEngineOptions(addReportOptions(addReferenceOption(command))).option(
    '--editions <number>',
    'add a sheet of so many other outputs of a generative work',
    parseNumber,
  );
  return addCaptureOptions(command)
    .optionsGroup('For the record:')
    .option('--title <text>', "the work's title (default: its page's)")
    .option('--artist <text>', 'who made it')
    .option('--year <text>', 'when it was made')
    .option('--medium <text>', 'what it is made of')
    .option('--edition <text>', 'which edition this is, such as "2 of 5"')
    .option('--credit-line <text>', 'how it came to the collection')
    .option('--accession <text>', 'its number in the collection')
    .option('--organization <text>', 'who keeps it')
    .option('--rights <text>', 'what may be done with it');
}

function addOutputOptions(command: Command): Command {
  return command
    .option('--force', 'replace output files that exist')
    .option('--json', 'print one JSON document and nothing else');
}

export function addCommonOptions(command: Command): Command {
  command
    .optionsGroup('General:')
    .option('--browser <path>', 'Chrome, Chromium or Edge, or "embedded" (default: an installed one)')
    .option(
      '--timeout <seconds>',
      'how long a work may keep the processor without getting on (default: 60)',
      parseNumber,
    )
    .option('--timings', 'print where the time went, to standard error');
  return addOutputOptions(command);
}
