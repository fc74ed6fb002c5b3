/** Sets V8 for a run that is short, and whose processors the browser needs. A program that uses the library keeps its own settings. */
import { setFlagsFromString } from 'node:v8';

export const FLAGS = [
  // On a large computer V8 lets garbage grow to four times the live data before it collects.
  '--heap-growing-percent=50',
  // Optimising took a quarter of this process's time, and three times as long as the optimised code ran.
  '--no-turbo-inlining',
  // undici's HTTP parser is one huge WebAssembly function. Optimising it takes longer than parsing any work's responses.
  '--no-wasm-dynamic-tiering',
  '--no-wasm-tier-up',
  // Later versions have a cheaper compiler for code that is only warm, and lack this flag.
  ...(process.versions.v8.startsWith('11.') ? ['--interrupt-budget=600000'] : []),
];

/** Afterwards Node compiles each of its own modules from the text, so this is best called once most have loaded. */
export function tuneEngine(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}
