import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { Boot } from '../../../pintos/boot/boot';
import { splitCommands } from '../../../pintos/boot/command-line';
import { parseLaunch, parsePastedLaunch } from '../../../pintos/boot/launch';
import { parseMkdisk } from '../../../pintos/boot/mkdisk';
import { assembleDisk } from '../../../pintos/boot/new-disk';
import { oldDisks } from '../../../pintos/boot/old-disks';
import { UserError } from '../../../pintos/user-error';
import { folderWith } from '../../support/commands';

const modern = folderWith({
  'build/kernel.bin': '\x7fELF',
  'build/loader.bin': Buffer.alloc(512),
  'build/filesys.dsk': assembleDisk({ partitions: { filesys: 4096 } }),
});
const old = folderWith({ 'kernel.bin': 'flat', 'os.dsk': 'disk', 'fs.dsk': 'disk' });
const launch = (text: string, cwd = modern) => parsePastedLaunch(text, cwd);

describe('a pasted command line', () => {
  it('keeps quoted words whole and sets redirections aside', () => {
    assert.deepEqual(
      splitCommands(`pintos -- run 'a  b' "c\\"d" e\\ f </dev/null 2> e |tee o`)[0],
      {
        words: ['pintos', '--', 'run', 'a  b', 'c"d', 'e f'],
        input: '/dev/null',
        output: 'o',
      },
    );
  });

  it('survives a word processor', () => {
    const text = '\ufeffpintos\u00a0–v –filesys-size=2 \\\r\n  — −q \\ run ‘echo x’ “y z”';
    const words = ['pintos', '-v', '--filesys-size=2', '--', '-q', 'run', 'echo x', 'y z'];
    assert.deepEqual(splitCommands(text)[0].words, words);
  });

  it('may have a prompt, a cd and a path', () => {
    const { plan } = launch('$ cd build && X=1 ../utils/pintos -p a -- ls # list');
    assert.deepEqual(plan.puts, [{ source: { file: join(modern, 'build', 'a') }, as: 'a' }]);
    assert.deepEqual(plan.kernelArgs, ['ls']);
  });

  it('is refused with the cause', () => {
    assert.throws(() => launch("pintos -- run 'echo"), /quote in 'echo is never closed/);
    assert.throws(() => launch('qemu -hda x'), /must start with pintos/);
  });
});

describe('the flags of pintos', () => {
  it('may be bundled and abbreviated as in Perl', () => {
    const { plan } = launch('pintos -vkT60 --mem=8 -j 3 --swap-s 4 --clock-rate=2.5M -- -q');
    assert.deepEqual(
      [plan.killOnFailure, plan.timeoutSeconds, plan.memoryMb, plan.seed, plan.swap, plan.clockHz],
      [true, 60, 8, 3, { megabytes: 4 }, 2_500_000],
    );
  });

  it('include those of the forks', () => {
    assert.equal(launch('pintos --gdb --dport=4000 -w --').options.gdbPort, 4000);
    assert.equal(launch('pintos --sim=bochs --gdb-port 4001').options.gdbPort, 4001);
    assert.ok(launch('pintos --uport --').options.gdbPort >= 25000);
  });

  it('are the kernel’s when there is no -- and they are not all ours', () => {
    assert.deepEqual(launch('pintos -q run x').plan.kernelArgs, ['-q', 'run', 'x']);
    assert.deepEqual(launch('pintos run x').plan.kernelArgs, ['run', 'x']);
    assert.throws(() => launch('pintos --gdb run x'), /Put -- before/);
  });

  it('find the kernel and the default disk under build/', () => {
    const { plan } = launch('pintos -- ls');
    assert.deepEqual(plan.kernel, { file: join(modern, 'build', 'kernel.bin') });
    assert.deepEqual(plan.disks[0].source, { file: join(modern, 'build', 'filesys.dsk') });
    assert.deepEqual(launch('pintos --filesys-size=2 -- ls').plan.disks, []);
  });

  it('warn of a whole disk that is given as a partition', () => {
    const { warnings } = launch('pintos --filesys=build/filesys.dsk -- ls');
    assert.match(warnings.join(), /looks like a partitioned disk \(did you want --filesys-from=/);
  });

  it('give an old kernel its four disks, with each PUT in its own sectors', () => {
    const { plan } = launch('pintos --swap-disk=4 -- -q run x', old);
    assert.deepEqual(plan.disks, [{ source: { file: join(old, 'fs.dsk') }, role: 'filesys' }]);
    const puts = [{ source: { bytes: Buffer.from('abc') }, as: 'x' }];
    const [os, , scratch, swap] = oldDisks.prepare({ ...plan, disks: [], puts }).drives;
    const text = (disk, start, end) => Buffer.from(disk.bytes).toString('latin1', start, end);
    assert.equal(text(os, 0x17a, 0x18d), '\x05\0\0\0-q\0put\0x\0run\0x\0');
    assert.equal(text(scratch, 0, 8) + text(scratch, 512, 515), 'PUT\0\x03\0\0\0abc');
    assert.equal(swap.sectorCount, 8 * 16 * 63);
  });

  it('refuse files that no scratch disk could hold together', () => {
    const large = join(folderWith({ large: '' }), 'large');
    truncateSync(large, 100 << 20);
    for (const cwd of [modern, old]) {
      const { plan } = launch(`pintos ${`-p '${large}' -a x `.repeat(11)} --`, cwd);
      assert.throws(() => new Boot({ ...plan, disks: [] }), /files to put is over the limit/);
    }
  });

  for (const [text, message] of [
    ['--fileys-size=2', /did you mean --filesys-size\?/],
    ['-gdb', /did you mean --gdb\?/],
    ['-q', /kernel’s own options go after --/],
    ['--file=x', /ambiguous/],
    ['-a x', /after each -p or -g/],
    ['-m lots', /whole number/],
    ['-j 1 -r', /conflicts/],
    ['--filesys-size=2 --disk=build/filesys.dsk', /two sources for filesys/],
    ['--disk=build/kernel.bin', /not a partitioned disk/],
    ['--disk=missing.dsk', /missing.dsk does not exist/],
  ]) {
    it(`refuse ${text}`, () => assert.throws(() => launch(`pintos ${text} -- ls`), message));
  }
});

describe('mutated input', () => {
  const settings = { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
  const splice = fc.tuple(fc.nat(200), fc.nat(6), fc.string({ unit: anyOf(), maxLength: 4 }));
  const mutationsOf = (...texts: string[]) =>
    fc
      .tuple(fc.constantFrom(...texts), fc.array(splice, { minLength: 1, maxLength: 4 }))
      .map(([text, splices]) =>
        splices.reduce((mutated, [position, cut, insert]) => {
          const at = position % (mutated.length + 1);
          return mutated.slice(0, at) + insert + mutated.slice(at + cut);
        }, text),
      );
  function anyOf() {
    return fc.constantFrom(...`-=,. '"\\\n\t<>|&;#$019ahkpT‘”–\0å\u2028`);
  }
  const refusedAtWorst = (parse) => (input) => {
    try {
      parse(input);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  };

  it('to pintos is read or refused', () => {
    const lines = mutationsOf(
      `pintos -v -k -T 60 --filesys-size=2 -p a -a b -- -q run 'x y' < /dev/null 2> e > o`,
      'cd build && pintos --disk=filesys.dsk --geometry=16,63 --align=full -g x -m4 -- ls',
      'pintos --fs-disk=2 --hdd=x -j1 --gdb --clock-rate=10M --kernel=build/kernel.bin --',
    );
    fc.assert(fc.property(lines, refusedAtWorst(launch)), settings);
    const asWords = refusedAtWorst((text) => parseLaunch(text.split(' ').slice(1), old));
    fc.assert(fc.property(lines, asWords), settings);
  });

  it('to pintos-mkdisk is read or refused', () => {
    const lines = mutationsOf(
      'a.dsk --filesys-size=.1 --geometry=4,8 --align=full --loader -- -q',
      'a.dsk --format=raw --filesys-from=build/filesys.dsk',
      'a.dsk .5',
    );
    const parse = refusedAtWorst((text) => parseMkdisk(text.split(' '), modern));
    fc.assert(fc.property(lines, parse), settings);
  });

  it('on an old scratch disk never yields more than the disk holds', () => {
    const check = (size: number, count: number) => {
      const scratch = Buffer.alloc(2048, 'GET\0\0\0\0\0');
      scratch.writeUInt32LE(size, 4);
      const { files } = oldDisks.readGets(scratch, count);
      assert.equal(files[0]?.length, size <= 1536 ? size : undefined);
    };
    const sizes = fc.oneof(fc.nat(3000), fc.nat(0xffffffff));
    fc.assert(fc.property(sizes, fc.integer({ min: 1, max: 9 }), check), settings);
  });
});
