/** Loads the command line from the one script that the build makes of it. Compiling that would be a fifth of a short run. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

type CommandLine = typeof import('./main.js');
type Wrapper = (module: { exports?: CommandLine }, require: NodeJS.Require, url: string) => void;

const SCRIPT = new URL('../../dist/app/main.js', import.meta.url);
/** V8's code for the script. Another version of V8 than the build's passes over it, and compiles the text. */
export const COMPILED = new URL('main.cache', SCRIPT);

export function readScript(): Script {
  const cachedData = existsSync(COMPILED) ? readFileSync(COMPILED) : undefined;
  return new Script(readFileSync(SCRIPT, 'ascii'), { filename: SCRIPT.href, cachedData });
}

export function loadCommandLine(): CommandLine {
  const module: Parameters<Wrapper>[0] = {};
  (readScript().runInThisContext() as Wrapper)(module, createRequire(SCRIPT), SCRIPT.href);
  return module.exports as CommandLine;
}
