import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { ElfFile } from '../../../debug-info/elf/elf-file';
import type { RuleJob, RuleResult } from '../../../pintos/lab-check/lab-check';
import { RULES } from '../../../pintos/lab-check/rules/all-rules';
import { runInWorkers } from '../../../pintos/worker-pool';
import { copyOfSampleBuild, SAMPLE_BUILD } from '../../support/commands';

const KERNEL_START = 0xc0020000;
const RUNS = Number(process.env.FUZZ_RUNS ?? 8);

it('gives a verdict in plain text whatever happens to the code of the system calls', async (t) => {
  const { symbols } = new ElfFile(readFileSync(join(SAMPLE_BUILD, 'kernel.o')));
  const offsets = symbols.all
    .filter(
      ({ kind, name }) =>
        kind === 'function' &&
        /^(sys_|syscall_handler|descriptor|file_write|process_(wait|exit))/.test(name),
    )
    .flatMap(({ address, size }) =>
      Array.from({ length: size }, (_, at) => address + at - KERNEL_START),
    );
  const damage = fc.array(fc.tuple(fc.nat(offsets.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  const trials = fc.sample(fc.tuple(damage, fc.constantFrom(...RULES)), {
    seed: 7,
    numRuns: RUNS,
    unbiased: true,
  });

  const jobs = trials.map(([changes, { id }]): RuleJob => {
    const buildFolder = copyOfSampleBuild();
    const kernel = readFileSync(join(buildFolder, 'kernel.bin'));
    for (const [index, byte] of changes) kernel[offsets[index]] = byte;
    writeFileSync(join(buildFolder, 'kernel.bin'), kernel);
    return { buildFolder, id };
  });
  const counts = { pass: 0, fail: 0, skipped: 0 };
  await runInWorkers<RuleJob, RuleResult>('lab-check', jobs, {
    workers: 1,
    onResult: ({ status, message }) => {
      counts[status]++;
      assert.match(message, /^[^\0-\x1f\x7f-\x9f]+$/); // eslint-disable-line no-control-regex
      assert.doesNotMatch(message, /undefined|NaN/);
    },
  });
  assert.ok(counts.pass < RUNS, 'the damage broke nothing');
  t.diagnostic(JSON.stringify(counts));
});
