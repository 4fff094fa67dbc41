import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import { lacks } from '../../support/commands';
import { buildSampleVariant, NO_COMPILER } from '../../support/sample-variant';

describe('pintos-lab test', { skip: NO_COMPILER || lacks('perl') }, () => {
  let root: string;
  const lab = (...args: string[]) =>
    spawnSync(process.execPath, [join(INSTALL_ROOT, 'dist', 'pintos-lab.cjs'), 'test', ...args], {
      cwd: root,
      encoding: 'utf8',
    });
  const read = (file: string) => readFileSync(join(root, file), 'utf8');
  before(async () => {
    const edit = { file: 'tests/userprog/exit-status.c', find: 'exit(42)', replace: 'exit(7)' };
    ({ root } = await buildSampleVariant([edit]));
  });

  test("gives the checkers' verdicts, as text, exit status and JUnit XML", () => {
    const run = lab('userprog/build', '--junit', 'out.xml');
    assert.match(run.stdout, /^FAIL tests\/userprog\/exit-status$[^]*^4 of 6 tests passed/m);
    assert.equal(run.status, 1);
    assert.match(read('out.xml'), /tests="6" failures="2"[^]*name="exit-status".*\n.*<failure/);
  });

  test('covers the lines that a test ran, and no others', () => {
    assert.equal(lab('userprog/build', 'args', '--coverage', 'out.info').status, 0);
    const record = /SF:.*userprog.syscall\.c\n([^]*?)end_of_record/.exec(read('out.info'))![1];
    const source = read('userprog/syscall.c').split('\n');
    const lineAfter = (text: string) => source.findIndex((line) => line.includes(text)) + 2;
    assert.ok(record.includes(`DA:${lineAfter('case SYS_WRITE')},1\n`));
    assert.ok(record.includes(`DA:${lineAfter('case SYS_SEEK')},0\n`));
  });

  test('runs what a recipe does after the boot, and never judges an earlier output', (t) => {
    const rules = read('tests/Make.tests');
    const setRules = (text: string) => writeFileSync(join(root, 'tests/Make.tests'), text);
    t.after(() => setRules(rules));
    const unfiltered = rules.replace('> $(TEST).output', '> $(TEST).raw');
    const filter = "\t@grep -v '^Boot' $(TEST).raw > $(TEST).output\n";
    setRules(unfiltered.replace('\t$(TESTCMD)\n', (boot) => boot + filter));
    assert.match(lab('userprog/build', 'args').stdout, /1 of 1 tests? passed/);
    assert.match(read('userprog/build/tests/userprog/args.raw'), /^Boot/m);
    assert.doesNotMatch(read('userprog/build/tests/userprog/args.output'), /^Boot/m);
    setRules(unfiltered);
    assert.match(lab('userprog/build', 'args').stdout, /0 of 1 tests? passed/);
  });

  test('refuses a report that cannot be written, before it runs anything', () => {
    for (const file of ['userprog', 'missing/out.xml']) {
      const run = lab('userprog/build', '--junit', file);
      assert.deepEqual([run.status, run.stdout], [1, '']);
      assert.match(run.stderr, /cannot be written/);
    }
  });

  test('suggests the name that was meant', () => {
    const run = lab('userprog/build', 'exit-staus');
    assert.match(run.stderr, /no test called exit-staus; did you mean exit-status\?/);
    assert.equal(run.status, 1);
  });
});
