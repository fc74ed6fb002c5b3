import { constants } from 'node:os';
import { Command, CommanderError } from 'commander';
import { TOOL } from '../util/bundles.js';
import { DEBUG_VARIABLE, explain, PreserveError } from '../util/errors.js';
import { tuneEngine } from '../util/tuning.js';
import { adviseQuotes, findUnquotedPath } from './advice.js';
import { addApp } from './app.js';
import { addAudit } from './audit.js';
import { addExport } from './export.js';
import { addFix } from './fix.js';
import { addForecast } from './forecast.js';
import { addList } from './list.js';
import { addOptimize } from './optimize.js';
import { printout } from './output.js';
import { addPlay } from './play.js';
import { addRecord } from './record.js';
import { addReview } from './review.js';
import { addVendor } from './vendor.js';
import { addVerify } from './verify.js';

const COULD_NOT_RUN = 2;
const MAX_WORDS_JOINED = 40;
const HELP = 'Add --help to see the options.';

/** `verify` takes any number of paths, so commander does not notice an unquoted path with spaces. */
function refuseUnquotedPath(_: Command, { args }: Command): void {
  const unquoted = args.length <= MAX_WORDS_JOINED ? findUnquotedPath(args) : undefined;
  if (unquoted) throw new PreserveError(`${unquoted} was taken for several paths.`, adviseQuotes(unquoted));
}

function fail(error: unknown, argv: readonly string[]): void {
  const hasExtraWords = error instanceof CommanderError && error.code === 'commander.excessArguments';
  const advice = hasExtraWords ? adviseQuotes(findUnquotedPath(argv.slice(0, MAX_WORDS_JOINED))) : HELP;
  const explanation =
    error instanceof CommanderError ? { message: error.message.replace(/^error: /, ''), advice } : explain(error);
  if (process.env[DEBUG_VARIABLE]) console.error(error);
  // Commander has printed its own complaint.
  if (!(error instanceof CommanderError)) {
    process.stderr.write(String(printout(process.stderr).line(explanation.message, 'red').line(explanation.advice)));
  } else if (hasExtraWords) process.stderr.write(String(printout(process.stderr).line(advice)));
  if (argv.includes('--json')) {
    process.stdout.write(`${JSON.stringify({ passed: false, error: explanation }, null, 2)}\n`);
  }
  process.exitCode = COULD_NOT_RUN;
}

export async function main(argv: readonly string[]): Promise<void> {
  // Runs after Puppeteer has loaded and before any work is read.
  setImmediate(tuneEngine);
  // Leaving by `exit` runs the handlers that end the browser and remove temporary files.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', () => {});
  process.on('uncaughtException', (error) => {
    fail(error, argv);
    process.exit();
  });

  const program = new Command(TOOL.name)
    .description('Archive SVG net-art, prove that the copy plays offline, and learn what will break it.')
    .version(TOOL.version)
    .showHelpAfterError(HELP)
    .addHelpText('after', '\nExit codes: 0 all is well, 1 a problem was found, 2 it could not run.')
    .hook('preAction', refuseUnquotedPath)
    .exitOverride();
  for (const add of [
    addApp,
    addAudit,
    addVendor,
    addVerify,
    addList,
    addReview,
    addForecast,
    addRecord,
    addPlay,
    addFix,
    addOptimize,
    addExport,
  ]) {
    add(program);
  }
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) fail(error, argv);
  }
}
