import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { changeDisk } from '../../pintos/disk/disk-file';
import { folderWith } from '../support/commands';
import { connect } from '../support/debug-client';
import { diskWith, filesOn, saved } from '../support/disks';
import { buildSampleVariant, NO_COMPILER } from '../support/sample-variant';

/** Prints each number once it is on the disk, all over one sector. */
const COUNTER = `#include <stdio.h>
#include <syscall.h>
int main(void) {
  static int sector[128];
  for (int fd = open("count"), number = 1;; number++) {
    for (int i = 0; i < 128; i++) sector[i] = number;
    seek(fd, 0);
    write(fd, sector, sizeof sector);
    printf("<%d>", number);
  }
}`;

const ENDINGS = ['SIGKILL', 'SIGTERM', 'SIGHUP', 'lost client', 'disconnect'];
const moments = fc.record({
  ending: fc.constantFrom('SIGKILL', 'SIGKILL', ...ENDINGS),
  /** Waits for this text first. The empty one ends the adapter during its launch. */
  after: fc.constantFrom('', 'Pintos', '<1>', '<1>', '<50>'),
  millis: fc.nat(150),
});

function end(pintos, ending: string) {
  if (ending === 'disconnect') pintos.request('disconnect').catch(() => {});
  else if (ending === 'lost client') pintos.process.stdin.destroy();
  else pintos.process.kill(ending);
}

it(
  'an adapter that ends at any moment leaves no file, and every finished sector',
  { skip: NO_COMPILER },
  async (t) => {
    const { root } = await buildSampleVariant([{ file: 'examples/counter.c', replace: COUNTER }]);
    const temporary = folderWith();
    const samples = fc.sample(fc.noBias(moments), {
      seed: 4,
      numRuns: Number(process.env.FUZZ_RUNS ?? 4),
    });
    const disks = samples.map(() => saved(diskWith({ count: Buffer.alloc(512) })));
    process.env.TMPDIR = temporary;
    let whileWriting = 0;
    for (const [index, { ending, after, millis }] of samples.entries()) {
      const disk = disks[index];
      const pintos = await connect(t);
      await pintos.request('configurationDone');
      const attributes = { cwd: root, build: false, disk, program: 'examples/counter' };
      pintos.request('launch', attributes).catch(() => {});
      await pintos.printed(after);
      await sleep(millis);
      await Promise.all([once(pintos.process, 'close'), end(pintos, ending)]);

      const printed = Number([...pintos.stdout.matchAll(/<(\d+)>/g)].at(-1)?.[1] ?? 0);
      const sector = new Int32Array(Uint8Array.from(filesOn(disk).count).buffer);
      assert.ok(
        sector[0] >= printed,
        `${ending}: ${printed} was written, but ${sector[0]} is there`,
      );
      assert.equal(new Set(sector).size, 1, 'the sector is whole');
      if (printed > 0) whileWriting++;

      await changeDisk(disk, [{ kind: 'format' }]);
      assert.equal(readdirSync(dirname(disk)).length, 1, 'the next writer clears what was left');
      assert.deepEqual(readdirSync(temporary), []);
    }
    t.diagnostic(`${samples.length} endings, ${whileWriting} of them while the guest was writing`);
    assert.ok(whileWriting > 0);
  },
);
