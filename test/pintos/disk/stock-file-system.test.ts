import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { DiskError } from '../../../pintos/disk/disk-error';
import { decodeName, hostNameFor, shortenName } from '../../../pintos/disk/names';
import { diskWith, fileSystemIn, noise } from '../../support/disks';

const SECTORS = 120;
/** The two inodes, the free map and the root directory. */
const METADATA_SECTORS = 4;
const at = (sector: number, offset = 0) => (1 + sector) * 512 + offset;

describe('the stock file system', () => {
  const name = fc.constantFrom(...'abcdefghijklmnopqrst', 'åäö', 'fourteen-bytes');
  const size = fc.oneof(fc.constantFrom(0, 1, 511, 512, 513), fc.nat(2000), fc.nat(30_000));
  const operation = fc.oneof(
    { weight: 6, arbitrary: fc.record({ kind: fc.constant('create'), name, size }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant('remove'), name }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('rename'), name, to: name }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('compact') }) },
  );

  function refusalInModel(model: Map<string, Buffer>, step) {
    if (step.kind === 'compact') return undefined;
    if (step.kind !== 'create') {
      if (!model.has(step.name)) return 'no-such-file';
      return step.to !== step.name && model.has(step.to) ? 'name-taken' : undefined;
    }
    if (model.has(step.name)) return 'name-taken';
    if (model.size === 16) return 'root-full';
    const sizes = [step.size, ...[...model.values()].map((bytes) => bytes.length)];
    const used = sizes.reduce((sum, bytes) => sum + 1 + Math.ceil(bytes / 512), METADATA_SECTORS);
    return used > SECTORS ? 'no-space' : undefined;
  }

  it('behaves like a map of names to bytes, and a refusal changes nothing', () => {
    const refusals = new Set();
    const steps = fc.array(operation, { minLength: 20, maxLength: 90, size: 'max' });
    const property = fc.property(steps, (sequence) => {
      const image = diskWith({}, SECTORS).subarray(0, at(SECTORS));
      const system = fileSystemIn(image);
      const model = new Map<string, Buffer>();
      for (const [index, step] of sequence.entries()) {
        const bytes = noise(step.size ?? 0, index);
        const run = () => system[step.kind](step.name, step.to ?? bytes);
        const before = Buffer.from(image);
        let problem;
        try {
          run();
        } catch (error) {
          assert.ok(error instanceof DiskError);
          assert.ok(image.equals(before));
          refusals.add((problem = error.problem));
        }
        if (problem === 'fragmented') {
          system.compact();
          problem = run();
        }
        assert.equal(problem, refusalInModel(model, step));
        if (problem || step.kind === 'compact') continue;
        const moved = model.get(step.name);
        model.delete(step.name);
        if (step.kind !== 'remove') model.set(step.to ?? step.name, moved ?? bytes);
      }
      const files = system.list().map((file) => [file.name, Buffer.from(system.read(file.name))]);
      assert.deepEqual(new Map(files), model);
      assert.deepEqual(system.check(), []);
    });
    fc.assert(property, { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 150) });
    assert.equal(refusals.size, 5, `reached only ${[...refusals]}`);
  });

  // "a" has its inode in sector 4 and its data in 5 and 6; "b" has 7, and 8.
  const damaged = (damage: (image: Buffer) => unknown) => {
    const image = diskWith({ a: noise(1000), b: 'bee' });
    damage(image);
    return fileSystemIn(image);
  };
  const faults: [string, string[], (image: Buffer) => unknown][] = [
    ['bad magic', ['bad-magic', 'leak'], (image) => image.writeUInt32LE(0, at(4, 8))],
    ['an overlap', ['overlap', 'leak'], (image) => image.writeUInt32LE(6, at(7))],
    ['leaked sectors', ['leak'], (image) => (image[at(2, 100)] = 0x0f)],
    ['a file in free sectors', ['unmarked'], (image) => (image[at(2, 1)] = 0)],
    [
      'an entry out of range',
      ['out-of-range', 'leak'],
      (image) => image.writeUInt32LE(4096, at(3)),
    ],
    ['data out of range', ['out-of-range', 'leak'], (image) => image.writeUInt32LE(4095, at(4))],
    ['a negative length', ['bad-length', 'leak'], (image) => image.writeInt32LE(-1, at(4, 4))],
    ['a repeated name', ['bad-name'], (image) => image.write('a', at(3, 24))],
  ];
  for (const [fault, kinds, damage] of faults) {
    it(`finds ${fault}`, () => {
      assert.deepEqual(
        damaged(damage)
          .check()
          .map(({ kind }) => kind),
        kinds,
      );
    });
  }

  it('adds nothing where a new file could land on an old one, until it is compacted', () => {
    const system = damaged((image) => (image[at(2, 1)] = 0));
    assert.throws(() => system.create('c', noise(9)), /Sector 8: in use, but free.*Compact/);
    system.compact();
    system.create('c', noise(9));
    assert.equal(Buffer.from(system.read('b')).toString(), 'bee');
  });

  it('keeps the sectors of one overlapping file when the other is deleted', () => {
    const system = damaged((image) => image.writeUInt32LE(6, at(7)));
    system.remove('b');
    system.create('c', noise(512, 'c'));
    assert.deepEqual(Buffer.from(system.read('a')), noise(1000));
  });
});

describe('names', () => {
  it('shows bytes that are not UTF-8, and control characters, as escapes', () => {
    assert.equal(decodeName(Buffer.from('bl\xe5\0junk', 'latin1')), 'bl\\xe5');
    assert.equal(decodeName(Buffer.from('å\x1b[2J')), 'å\\x1b[2J');
  });

  it('shortens by bytes and keeps the extension', () => {
    assert.equal(shortenName('åäöåäöåäö.txt'), 'åäöåä.txt');
  });

  it('never makes a path or a device of a name from a disk', () => {
    const names = ['../x', '..', '.', '', 'a\\b', 'C:x', 'nul.txt', '/etc'];
    assert.deepEqual(names.map(hostNameFor), [
      '.._x',
      '._',
      '_',
      '_',
      'a_b',
      'C_x',
      '_nul.txt',
      '_etc',
    ]);
  });
});
