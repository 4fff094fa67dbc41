/** Rebuilds the committed x86 programs, and records what they were built from. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  buildFromScratch,
  type BuildRecord,
  copyFiles,
  digest,
  GUESTS,
  RECORDS_FILE,
  sourcesOf,
  toolchain,
} from './guests';

const tools = toolchain();
if (tools === undefined) {
  console.error('This needs Linux with make, binutils and a gcc that takes -m32.');
  process.exit(1);
}

const records: Record<string, BuildRecord> = {};
for (const guest of GUESTS) {
  const folder = mkdtempSync(join(tmpdir(), 'pintos-guest-'));
  try {
    process.stderr.write(await buildFromScratch(guest, folder));
    copyFiles(folder, guest.products, guest.folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  records[guest.name] = {
    toolchain: tools,
    sources: digest(guest.folder, sourcesOf(guest)),
    products: digest(guest.folder, guest.products),
  };
}
writeFileSync(RECORDS_FILE, `${JSON.stringify(records, null, 2)}\n`);
