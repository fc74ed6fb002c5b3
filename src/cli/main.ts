import { constants } from 'node:os';
import { Command, CommanderError } from 'commander';
import { codeOf, describeFileError, messageOf, PreserveError } from '../errors.js';
import { TOOL } from '../version.js';
import { addAudit } from './audit.js';
import { addOptimize } from './optimize.js';
import { printout } from './output.js';
import { addPlay } from './play.js';
import { addVendor } from './vendor.js';
import { addVerify } from './verify.js';

const COULD_NOT_RUN = 2;
const DEBUG_VARIABLE = 'NETART_PRESERVE_DEBUG';

function explain(error: unknown): { message: string; advice: string } {
  if (error instanceof PreserveError) return { message: error.message, advice: error.advice };
  if (error instanceof CommanderError)
    return { message: error.message.replace(/^error: /, ''), advice: 'Add --help to see the options.' };
  if (codeOf(error)?.match(/^E[A-Z]+$/))
    return {
      message: `A file could not be read or written: ${describeFileError(error)}.`,
      advice: 'Check the disk and the temporary folder.',
    };
  return {
    message: `Something went wrong in ${TOOL.name} itself: ${messageOf(error)}`,
    advice: `Please report this. ${DEBUG_VARIABLE}=1 shows the details.`,
  };
}

function fail(error: unknown, asJson: boolean): void {
  const explanation = explain(error);
  if (process.env[DEBUG_VARIABLE]) console.error(error);
  // Commander has printed its own complaint.
  if (!(error instanceof CommanderError))
    process.stderr.write(String(printout(process.stderr).line(explanation.message, 'red').line(explanation.advice)));
  if (asJson) process.stdout.write(`${JSON.stringify({ passed: false, error: explanation }, null, 2)}\n`);
  process.exitCode = COULD_NOT_RUN;
}

export async function main(argv: readonly string[]): Promise<void> {
  const asJson = argv.includes('--json');
  // Leaving by `exit` runs the handlers that end the browser and remove temporary files.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', () => {});
  process.on('uncaughtException', (error) => {
    fail(error, asJson);
    process.exit();
  });

  const program = new Command(TOOL.name)
    .description('Archive SVG net-art, prove that the copy plays offline, and learn what will break it.')
    .version(TOOL.version)
    .showHelpAfterError('Add --help to see the options.')
    .addHelpText('after', '\nExit codes: 0 all is well, 1 a problem was found, 2 it could not run.')
    .exitOverride();
  for (const add of [addAudit, addVendor, addVerify, addPlay, addOptimize]) add(program);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) fail(error, asJson);
  }
}
