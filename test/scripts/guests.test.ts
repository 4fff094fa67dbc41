import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import {
  buildFromScratch,
  digest,
  GUESTS,
  RECORDS_FILE,
  sourcesOf,
  toolchain,
} from '../../scripts/guests';
import { NO_COMPILER, temporaryFolder } from '../support/sample-variant';

const STALE = 'Run `npm run build:guests` and commit what it changes.';
const records = JSON.parse(readFileSync(RECORDS_FILE, 'utf8'));

for (const guest of GUESTS) {
  describe(`the committed build of the ${guest.name}`, () => {
    const record = records[guest.name];

    test('was made from the source as it is now', () => {
      assert.equal(digest(guest.folder, sourcesOf(guest)), record.sources, STALE);
      assert.equal(digest(guest.folder, guest.products), record.products, STALE);
    });

    test('names no folder of the machine that built it', () => {
      for (const product of guest.products) {
        const text = readFileSync(join(guest.folder, product), 'latin1');
        assert.deepEqual(text.match(/\0\/(?!pintos\b)[a-z]{3,}\/[ -~]+/gi), null, product);
      }
    });

    test(
      'builds in any folder, and to the same bytes with the same tools',
      { skip: NO_COMPILER },
      async () => {
        const folder = join(temporaryFolder(), 'min läxa');
        const warnings = await buildFromScratch(guest, folder);
        const rebuilt = digest(folder, guest.products);
        if (toolchain() !== record.toolchain) return;
        assert.equal(warnings, '');
        assert.equal(rebuilt, record.products, STALE);
      },
    );
  });
}
