#!/usr/bin/env node
import { loadCommandLine } from '../dist/cli/bundled.js';

await loadCommandLine().main(process.argv);
