// Makes one zip for this system, with Node, the tool and a launcher. Usage: node scripts/package.js [FOLDER]
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import JSZip from 'jszip';

const IS_WINDOWS = process.platform === 'win32';
const SYSTEM = { linux: 'linux', darwin: 'macos', win32: 'windows' }[process.platform];
const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const [PROGRAM, TEXT] = [0o755, 0o644];

// Without arguments a launcher starts the app. With them it is the command.
const SHELL_LAUNCHER = `#!/bin/sh
here=$(dirname "$0")
[ $# -gt 0 ] || set -- app "$HOME/Documents/Net-art archives"
exec "$here/runtime/node" "$here/tool/bin/netart-preserve.js" "$@"
`;
const WINDOWS_LAUNCHER = String.raw`@echo off
if "%~1"=="" (
  "%~dp0runtime\node.exe" "%~dp0tool\bin\netart-preserve.js" app "%USERPROFILE%\Documents\Net-art archives" || pause
) else (
  "%~dp0runtime\node.exe" "%~dp0tool\bin\netart-preserve.js" %*
)
`.replaceAll('\n', '\r\n');
const LAUNCHER = `${name}.${{ linux: 'sh', macos: 'command', windows: 'cmd' }[SYSTEM]}`;

const README = `Unpack this whole folder, and double-click ${LAUNCHER}.
It opens a tab in your browser, and keeps archives in Documents/Net-art archives.

If it does not start, see "Installing" in tool/docs/app.md.
`;

function npm(cwd, ...args) {
  const line = [...args, '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline'];
  execFileSync(process.execPath, [process.env.npm_execpath, ...line], { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Official builds of Node have it beside or above the program, and Linux packages under `share`. */
function licenceOfNode() {
  const places = ['LICENSE', '../LICENSE', '../share/doc/nodejs/LICENSE'];
  const found = places.map((place) => path.join(path.dirname(process.execPath), place)).find(existsSync);
  if (found && !process.config.variables.node_shared) return found;
  throw new Error('This Node is not self-contained, or lacks its licence. Use a build from the Node project.');
}

/** The package as it is published, with its libraries at the versions of the lock file. */
function installTool(staging) {
  npm('.', 'pack', '--silent', '--pack-destination', staging);
  execFileSync('tar', ['-xzf', `${name}-${version}.tgz`], { cwd: staging });
  const tool = path.join(staging, 'package');
  copyFileSync('package-lock.json', path.join(tool, 'package-lock.json'));
  // The optional browser runs only on Linux x64.
  npm(
    tool,
    'ci',
    '--omit=dev',
    '--no-bin-links',
    ...(SYSTEM === 'linux' && process.arch === 'x64' ? [] : ['--omit=optional']),
  );
  return tool;
}

const licence = licenceOfNode();
const folder = process.argv[2] ?? '.';
const out = path.join(folder, `${name}-${version}-${SYSTEM}-${process.arch}.zip`);
const staging = mkdtempSync(path.join(tmpdir(), 'netart-package-'));
try {
  const tool = installTool(staging);
  const zip = new JSZip();
  const add = (file, content, unixPermissions = TEXT) =>
    zip.file(`${name}/${file}`, content, {
      unixPermissions,
      createFolders: false,
      compression: file.endsWith('.br') ? 'STORE' : 'DEFLATE',
    });
  add(LAUNCHER, IS_WINDOWS ? WINDOWS_LAUNCHER : SHELL_LAUNCHER, PROGRAM);
  add('README.txt', README);
  add(`runtime/${IS_WINDOWS ? 'node.exe' : 'node'}`, readFileSync(process.execPath), PROGRAM);
  add('runtime/LICENSE', readFileSync(licence));
  for (const file of readdirSync(tool, { recursive: true })) {
    const stats = statSync(path.join(tool, file));
    if (!stats.isFile() || /\.(map|d\.[cm]?ts)$/.test(file)) continue;
    add(
      `tool/${file.replaceAll(path.sep, '/')}`,
      readFileSync(path.join(tool, file)),
      stats.mode & 0o100 ? PROGRAM : TEXT,
    );
  }
  mkdirSync(folder, { recursive: true });
  await pipeline(zip.generateNodeStream({ platform: 'UNIX' }), createWriteStream(out));
  console.log(out);
} finally {
  rmSync(staging, { recursive: true, force: true, maxRetries: 5 });
}
