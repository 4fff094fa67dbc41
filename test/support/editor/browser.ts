import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { cachedFolder } from '../../../scripts/editor/cache';
import { installPackages } from '../../../scripts/editor/npm';

const COMMANDS = ['chromium', 'google-chrome', 'chromium-browser', 'microsoft-edge'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge',
];
/** A headless Chromium for x86-64 Linux, with its libraries and fonts, inside an npm package. */
const PACKAGED_VERSION = '153.0.0';
const FONTS_BESIDE_IT =
  '<fontconfig><dir prefix="relative">fonts</dir><cachedir prefix="xdg">fontconfig</cachedir></fontconfig>';

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    ...(systemBrowser() ?? packagedBrowser()),
    chromiumSandbox: false,
    args: [
      '--disable-gpu',
      '--disable-background-networking',
      '--disable-component-update',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}

function systemBrowser() {
  if (process.env.PINTOS_BROWSER === 'packaged') return undefined;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath =
    process.env.PINTOS_BROWSER || [...onPath, ...APPLICATIONS].find(existsSync);
  return executablePath ? { executablePath } : undefined;
}

function packagedBrowser() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('Editor tests need Chrome or Chromium. Install one, or set PINTOS_BROWSER.');
  }
  const folder = cachedFolder(`chromium-${PACKAGED_VERSION}`, (folder) => {
    installPackages(folder, [`@sparticuz/chromium@${PACKAGED_VERSION}`]);
    // It unpacks into the temporary folder, and its libraries only if it believes to be on Lambda.
    execFileSync(
      process.execPath,
      ['-e', 'require("@sparticuz/chromium").default.executablePath()'],
      {
        cwd: folder,
        env: { ...process.env, TMPDIR: folder, AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs20.x' },
      },
    );
    // Its own configuration looks for them in /tmp, and without a font all text has no size.
    writeFileSync(join(folder, 'fonts/fonts.conf'), FONTS_BESIDE_IT);
  });
  return {
    executablePath: join(folder, 'chromium'),
    env: {
      ...process.env,
      LD_LIBRARY_PATH: join(folder, 'al2023/lib'),
      FONTCONFIG_PATH: join(folder, 'fonts'),
    },
  };
}
