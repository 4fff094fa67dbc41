import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

const COMMANDS = ['chromium', 'google-chrome', 'chromium-browser', 'microsoft-edge'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge',
];

const folders = (process.env.PATH ?? '').split(delimiter);
const onPath = COMMANDS.flatMap((name) => folders.map((folder) => join(folder, name)));
const executablePath = process.env.PINTOS_BROWSER || [...onPath, ...APPLICATIONS].find(existsSync);

export const NO_BROWSER =
  !executablePath && 'needs Chrome or Chromium: install one, or name it in PINTOS_BROWSER';

export function launchBrowser(): Promise<Browser> {
  if (NO_BROWSER) throw new Error(`The editor ${NO_BROWSER}.`);
  return chromium.launch({
    executablePath,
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
