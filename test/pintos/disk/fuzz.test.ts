import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { DiskError } from '../../../pintos/disk/disk-error';
import { changeDisk, checkDisk, readFromDisk } from '../../../pintos/disk/disk-file';
import { inspectSector } from '../../../pintos/disk/sector-details';
import { mapDisk } from '../../../pintos/disk/sector-map';
import { summarizeDisk } from '../../../pintos/disk/summary';
import { readUstar, writeUstar } from '../../../pintos/disk/ustar';
import { diskWith, noise, saved } from '../../support/disks';

const settings = { seed: 9, numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const word = fc.oneof(
  fc.nat(70),
  fc.constantFrom(0, -1, 0x7fffffff, -0x80000000, 0x494e4f44, 320, 0xaa550000 | 0),
  fc.integer(),
);

/** Copies of `original` with a few words overwritten at these places, and sometimes cut short. */
function mutants(original: Uint8Array, place: fc.Arbitrary<number>) {
  const edits = fc.array(fc.tuple(place, word, fc.constantFrom(1, 4)), {
    minLength: 1,
    maxLength: 5,
  });
  const length = fc.oneof(
    { weight: 9, arbitrary: fc.constant(original.length) },
    { weight: 1, arbitrary: fc.nat(original.length) },
  );
  return fc.tuple(edits, length).map(([changes, end]) => {
    const bytes = Buffer.from(original);
    for (const [offset, value, width] of changes) {
      if (width === 1) bytes[offset] = value;
      else bytes.writeInt32LE(value, Math.min(offset, bytes.length - 4));
    }
    return bytes.subarray(0, end);
  });
}

const refusable = (attempt: Promise<unknown>) =>
  attempt.catch((error) => {
    if (!(error instanceof DiskError)) throw error;
  });

describe('a mutated disk', () => {
  const SECTORS = 64;
  const image = diskWith({ a: noise(1000), b: '', c: '\x7fELF' }, SECTORS).subarray(
    0,
    (1 + SECTORS) * 512,
  );
  const metadata = (first: number) =>
    fc
      .tuple(
        fc.constantFrom(0, 1, 2, 3, 4, 7, 8),
        fc.oneof(fc.constantFrom(0, 4, 8, 20), fc.nat(60)),
      )
      .map(([sector, offset]) => (first + sector) * 512 + offset);
  const kinds = {
    'partition table': mutants(image, fc.integer({ min: 446, max: 511 })),
    'file system': mutants(image, metadata(1)),
    'old file system': mutants(image.subarray(512), metadata(0)),
  };

  for (const [kind, images] of Object.entries(kinds)) {
    it(`with a bad ${kind} is read or refused, and a put harms no other file`, async () => {
      const path = saved(image);
      const property = fc.asyncProperty(images, async (bytes) => {
        writeFileSync(path, bytes);
        const before = await summarizeDisk(path);
        await refusable(checkDisk(path));
        for (const area of (await mapDisk(path)).areas) {
          assert.equal(
            area.regions.reduce((sum, region) => sum + region.count, 0),
            area.count,
          );
          for (const region of area.regions) await inspectSector(path, area, region, region.start);
        }
        const put = changeDisk(path, [{ kind: 'put', name: 'new', bytes: noise(700) }]);
        if (await refusable(put.then(() => true))) {
          assert.deepEqual(Buffer.from(await readFromDisk(path, 'new')), noise(700));
          const { files } = await summarizeDisk(path);
          assert.deepEqual(
            files.filter((file) => file.name !== 'new'),
            before.files,
          );
        } else {
          assert.ok(readFileSync(path).equals(bytes));
        }
        await refusable(changeDisk(path, [{ kind: 'remove', name: 'a' }, { kind: 'compact' }]));
      });
      await fc.assert(property, settings);
    });
  }
});

describe('a ustar archive', () => {
  const files = [0, 1, 512, 513].map((size) => ({
    name: `å${size}`,
    bytes: new Uint8Array(noise(size)),
  }));

  it('gives back what was written', () => {
    assert.deepEqual(readUstar(writeUstar(files)), { files });
  });

  it('gives files that lie inside it, or a problem, however it is mutated', () => {
    const archive = writeUstar(files);
    const inHeader = fc.oneof(fc.integer({ min: 124, max: 157 }), fc.nat(archive.length - 1));
    const property = fc.property(
      mutants(archive, inHeader),
      fc.boolean(),
      (bytes, mendChecksum) => {
        if (mendChecksum && bytes.length >= 512) {
          const sum = bytes
            .fill(' ', 148, 156)
            .subarray(0, 512)
            .reduce((a, b) => a + b);
          bytes.write(`${sum.toString(8).padStart(7, '0')}\0`, 148);
        }
        const taken = readUstar(bytes).files.reduce(
          (sum, file) => sum + 512 + file.bytes.length,
          0,
        );
        assert.ok(taken <= bytes.length);
      },
    );
    fc.assert(property, { ...settings, numRuns: settings.numRuns * 10 });
  });
});
