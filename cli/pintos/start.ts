// Starts the `pintos` bundle from V8's code cache. `make check` starts it once for each test, and
// compiling the emulator's JavaScript would otherwise be a quarter of a short test's time.
import { isAscii } from 'node:buffer';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { cacheFolder } from '../../pintos/cache-folder';

type CommonJsModule = (load: NodeJS.Require, filename: string) => void;

const bundle = join(__dirname, 'pintos.bundle.cjs');
const { size, mtimeMs } = statSync(bundle);
/** V8 itself only checks that the source has the same length. */
const stamp = Buffer.from(`${bundle} ${size} ${mtimeMs} ${process.versions.v8}`.padEnd(512));

function cacheFile(): string {
  return join(cacheFolder(), 'pintos.code');
}

function readCache(): Buffer | undefined {
  try {
    const bytes = readFileSync(cacheFile());
    return stamp.equals(bytes.subarray(0, stamp.length)) ? bytes.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** The cache is only a help: where it cannot be written, every start is a little slower. */
function writeCache(code: Buffer): void {
  try {
    const partial = `${cacheFile()}.${process.pid}`;
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(partial, Buffer.concat([stamp, code]));
      renameSync(partial, cacheFile());
    } finally {
      rmSync(partial, { force: true });
    }
  } catch {
    // See above.
  }
}

const cachedData = readCache();
const bytes = readFileSync(bundle);
const source = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
const script = new Script(source, { filename: bundle, cachedData });
if (!cachedData || script.cachedDataRejected) {
  // After a run the cache holds every function that it called; a refusal would leave it thin.
  process.on('exit', (status) => {
    if (status === 0 && process.argv.includes('--')) writeCache(script.createCachedData());
  });
}
(script.runInThisContext() as CommonJsModule)(require, bundle);
