import { pathToFileURL } from 'node:url';

/** Stands in for `import.meta.url` in the bundles, which are CommonJS because that starts sooner. */
export const bundleUrl: string = pathToFileURL(__filename).href;
