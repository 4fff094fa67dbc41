import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { comparableLines } from '../../../pintos/explore/console-lines';
import { OutcomeGroups } from '../../../pintos/explore/outcome-groups';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import { copyOfSampleBuild, example, mkdisk, pintos, running } from '../../support/commands';
import { NO_COMPILER } from '../../support/sample-variant';
import { faultyKernel, place } from '../diagnoses/faulty-kernel';

const LAB = join(INSTALL_ROOT, 'dist', 'pintos-lab.cjs');
const explore = (cwd: string, ...args: string[]) =>
  spawnSync(process.execPath, [LAB, 'explore', ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 300_000,
  });

describe('pintos-lab explore', () => {
  it('finds a race, and each seed repeats under pintos -j', { skip: NO_COMPILER }, async () => {
    const { build } = await faultyKernel();
    const args = running('cat !race');
    const { stdout, status } = explore(build, '--seeds', '16', '--json', '--', ...args);
    const groups = JSON.parse(stdout);
    const [failing, passing] = [true, false].map((failed) =>
      groups.find((it) => it.failed === failed),
    );
    assert.equal(status, 1);
    assert.deepEqual(
      [failing.outcome, passing.outcome],
      [`panic in race ${place('race')}`, 'powered off'],
    );
    const seeds = [...failing.seeds, ...passing.seeds].sort((a, b) => a - b);
    assert.deepEqual(
      seeds,
      Array.from({ length: 16 }, (_, index) => index + 1),
    );
    assert.match(pintos(build, ['-j', failing.seeds[0], ...args]).stdout, /PANIC/);
    assert.doesNotMatch(pintos(build, ['-j', passing.seeds[0], ...args]).stdout, /PANIC/);
  });

  it('starts every run from the same kept disk, and leaves it as it was', () => {
    const build = copyOfSampleBuild();
    mkdisk(build, ['filesys.dsk', '--filesys-size=2']);
    pintos(build, ['--', '-f', '-q']);
    const before = readFileSync(join(build, 'filesys.dsk'));
    const put = ['-p', example('files'), '-a', 'files'];
    const { stdout, status } = explore(
      build,
      '--seeds',
      '4',
      '--',
      ...put,
      '--',
      '-q',
      'run',
      'files',
    );
    assert.deepEqual([stdout, status], ['4 runs: powered off\n  Seeds: 1 2 3 4\n', 0]);
    assert.ok(before.equals(readFileSync(join(build, 'filesys.dsk'))));
  });

  it('refuses a number of seeds that makes no sense', () => {
    for (const seeds of ['0', '100001']) {
      assert.equal(explore(copyOfSampleBuild(), '--seeds', seeds, '--', '--', '-q').status, 2);
    }
  });
});

describe('outcomes', () => {
  function group(...outputs: string[]) {
    const groups = new OutcomeGroups();
    outputs.forEach((output, seed) =>
      groups.add({ seed, ending: 'power-off', faults: [], lines: comparableLines(output) }),
    );
    return groups.list();
  }

  it('are one when only timing and the order of lines differ', () => {
    const [only, ...others] = group('a\nb\nTimer: 5 ticks\n', 'b\na\nTimer: 9 ticks\n');
    assert.deepEqual([only.seeds, others], [[0, 1], []]);
    assert.match(only.details[0], /2 different orders/);
  });

  it('name the line that sets a rare run apart', () => {
    const outcomes = group('sum 6\n', 'sum 5\n', 'sum 6\n', '', '(x) FAIL\n').map(
      ({ outcome }) => outcome,
    );
    assert.deepEqual(outcomes, [
      'powered off',
      'powered off, but printed "sum 5"',
      'powered off, but did not print "sum 6"',
      'printed "(x) FAIL"',
    ]);
  });

  it('stay few when every run prints something else', () => {
    assert.equal(group(...Array.from({ length: 500 }, (_, index) => `${index}\n`)).length, 51);
  });
});
