import { fileURLToPath } from 'node:url';

/** The folder that holds package.json. This file and every bundle lie one level below it. */
export const INSTALL_ROOT: string = fileURLToPath(new URL('..', import.meta.url));
