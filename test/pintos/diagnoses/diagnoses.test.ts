import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { runBatch } from '../../../pintos/boot/batch-run';
import { parseLaunch } from '../../../pintos/boot/launch';
import { observeRun } from '../../../pintos/diagnoses/run-observers';
import { example, folderWith, pintos, running, SAMPLE_BUILD } from '../../support/commands';
import { NO_COMPILER } from '../../support/sample-variant';
import { faultyKernel, lineOf, place } from './faulty-kernel';

const readLines = (file: string) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

async function run(build: string, args: string[]) {
  const file = join(folderWith(), 'found.jsonl');
  const { plan } = parseLaunch(['-T', '8', ...args], build);
  await runBatch(plan, { attach: (boot) => observeRun(boot, { diagnose: file }, assert.fail) });
  return readLines(file);
}

async function diagnose(command: string) {
  const { root, build } = await faultyKernel();
  const [name] = command.split(' ');
  const put = ['--filesys-size=2', '-p', join(root, 'examples', name), '-a', name];
  return run(build, [...put, '--', '-f', '-q', 'run', command]);
}

/** The first diagnosis must be of this kind, and its sentence must have all these parts. */
async function expectFirst(command: string, kind: string, ...parts: string[]) {
  const found = await diagnose(command);
  assert.equal(found[0]?.kind, kind, JSON.stringify(found));
  for (const part of parts)
    assert.ok(found[0].message.includes(part), `${part}: ${found[0].message}`);
  return found;
}

const expectQuiet = async (command: string) => assert.deepEqual(await diagnose(command), []);
const options = { skip: NO_COMPILER };

describe('a panic', options, () => {
  it('is told with its filled-in message and a stack down to the program', async () => {
    const [{ stack }] = await expectFirst('cat !panic', 'panic', place('panic'), 'lost -3 of 0xff');
    const { root } = await faultyKernel();
    const file = join(root, 'userprog', 'mistakes.h');
    assert.deepEqual(stack[0], { function: 'panic', file, line: lineOf('panic') });
    assert.deepEqual(
      stack.slice(-3).map((frame) => frame.function),
      ['open', 'main', '_start'],
    );
  });
  it('in the given code names the caller and says what the assertion means', () =>
    expectFirst('cat !lock_twice', 'panic', place('lock twice'), 'already holds this lock'));
  it('is not buried under what goes wrong after it', async () => {
    const [, ...later] = await expectFirst('cat !failing_panic', 'panic');
    assert.deepEqual(
      later.filter(({ kind }) => kind !== 'triple-fault'),
      [],
    );
  });
  it('over an exception names the line that caused it', () =>
    expectFirst('cat !divide', 'panic', `${place('divide')} causes a division error`));
});

describe('a page fault in the kernel', options, () => {
  it('is found for a null pointer, before the panic', async () => {
    const parts = [`${place('null pointer')} reads from 0x4, through a null pointer`, 'open(file='];
    const found = await expectFirst('cat !null_pointer', 'kernel-page-fault', ...parts);
    assert.deepEqual(
      found.map(({ kind }) => kind),
      ['kernel-page-fault', 'panic'],
    );
  });
  it('names a number that the handler took for a pointer', () =>
    expectFirst('cat !wrong_word', 'kernel-page-fault', place('wrong word'), 'the argument fd:'));
  it('is found for a user address once the handler gives up', () =>
    expectFirst(
      'cat !wild_pointer',
      'kernel-page-fault',
      `${place('wild pointer')} writes to 0x20000000`,
    ));
  it('is found when the handler hides it by ending the process', () =>
    expectFirst('cat !hidden_fault', 'kernel-page-fault', place('hidden fault')));
  it("says when the address was the program's", () =>
    expectFirst(
      'remove-at 4096',
      'kernel-page-fault',
      place('trusted'),
      'comes from the user program',
    ));
  it('is no error when the program is ended for its own bad pointer', () =>
    expectQuiet('remove-at 0'));
  it('is no error when the page is then loaded', () => expectQuiet('cat !demand_paging'));
  it('is no error when the kernel only probes', () => expectQuiet('cat !probe'));
  it("is not a program's own fault", () => expectQuiet('fault'));
});

describe('a triple fault', options, () => {
  it('gives its chain and its reason, once', async () => {
    const chain =
      'a page fault at 0x4ffffffc, then a page fault at 0x4ffffffc, then a double fault';
    const found = await expectFirst(
      'cat !triple_fault',
      'triple-fault',
      place('triple fault'),
      chain,
      'stack pointer',
    );
    assert.equal(found.length, 1);
  });
});

describe('a kernel stack overflow', options, () => {
  it('names a recursion', () =>
    expectFirst(
      'cat !deep_recursion',
      'kernel-stack-overflow',
      'thread 3 (cat)',
      'again and again',
    ));
  it('names a frame so large that it jumps over struct thread', () =>
    expectFirst(
      'cat !large_frame',
      'kernel-stack-overflow',
      'local variables of large_frame take 50',
    ));
  it('is not a stack that is deep but fits', () =>
    expectQuiet('cat !shallow_recursion!fitting_frame'));
});

describe('the heap', options, () => {
  it('names the three lines of a use after free', async () => {
    const parts = [
      `${place('block used')} reads`,
      'offset 8 of a block of 24 bytes',
      `${place('block freed')} has freed`,
      place('block allocated'),
    ];
    const [{ related }] = await expectFirst('cat !use_after_free', 'use-after-free', ...parts);
    const callers = related.map(({ label, stack }) => [label, stack[1].line]);
    assert.deepEqual(callers, [
      ['Freed here, by thread 3', lineOf('block freed')],
      ['Allocated here, by thread 3', lineOf('block allocated')],
    ]);
  });
  it('reports the use of a freed page once, at the caller of memset', async () => {
    const parts = [`${place('page used')}, through memset, writes`, place('page freed')];
    assert.equal((await expectFirst('cat !page_after_free', 'use-after-free', ...parts)).length, 1);
  });
  it('names both lines of a double free', () =>
    expectFirst(
      'cat !double_free',
      'double-free',
      `${place('second free')} frees`,
      place('first free'),
    ));
  it('finds a page that is freed twice', () =>
    expectFirst(
      'cat !double_page_free',
      'double-free',
      `${place('second page free')} frees a page`,
    ));
  it('finds a write of one byte too many', () =>
    expectFirst(
      'cat !overflow',
      'heap-overflow',
      place('overflow'),
      'just past the end of a block of 3 bytes',
      place('too small'),
    ));
  it('calls a run into a freed neighbour an overflow', () =>
    expectFirst('cat !overflow_into_freed', 'heap-overflow', place('overflow into freed')));
  it('reports a lost block, and not what hangs on it', async () => {
    assert.equal((await expectFirst('cat !leak', 'leak', '40 bytes', place('leaked'))).length, 1);
  });
  it("names the student's line for a file that is never closed", () =>
    expectFirst('cat !unclosed_file', 'leak', `for unclosed_file ${place('unclosed')}`));
  it('accepts blocks of all sizes, word-wise reads, and a pointer into a kept block', () =>
    expectQuiet('cat !sound_heap!kept_block'));
});

describe('threads that wait', options, () => {
  it("for each other's locks are a deadlock, and nothing more", async () => {
    const parts = [
      `${place('process waits')} for second, held by thread 4 (helper)`,
      `${place('helper waits')} for first, held by thread 3 (cat)`,
    ];
    assert.equal((await expectFirst('cat !deadlock', 'deadlock', ...parts)).length, 1);
  });
  it('for the lock of a thread that has exited are a deadlock', () =>
    expectFirst('cat !dead_holder', 'deadlock', place('dead holder'), 'has exited'));
  it('for a lock that is then released are not', () => expectQuiet('cat !contention'));
  it('for a semaphore that nobody will raise are stuck', () =>
    expectFirst(
      'cat !never_woken',
      'stuck',
      `waits on done in never_woken ${place('never woken')}`,
    ));
  it('in an empty loop are stuck', () =>
    expectFirst('cat !empty_loop', 'stuck', place('empty loop')));
  it('with interrupts off are stuck', () =>
    expectFirst('cat !frozen', 'stuck', place('frozen'), 'interrupts are off'));
  it('for the clock are not', () => expectQuiet('nap 6000'));
  it('for a key are not', () => expectQuiet('tour'));
});

describe('conventions', options, () => {
  it('a call must set its result', () =>
    expectFirst('cat !no_result', 'unset-syscall-result', '"!no_result") without writing f->eax'));
  it('a result may equal what eax held before', () => expectQuiet('cat !same_result'));
  it('exit must not return', () =>
    expectFirst('cat !no_exit', 'exit-returned', 'must end the process and never return'));
  it('only halt may power off', () =>
    expectFirst('cat !no_break', 'unasked-power-off', `${place('no break')} powers`, 'open(file='));
  it('halt may', () => expectQuiet('halt'));
  it('arguments must be in order', () =>
    expectFirst('echo reversed', 'bad-user-stack', 'reverse order'));
  it('a sound stack passes, whatever the spacing', () => expectQuiet('echo  one   two'));
});

describe('the correct sample', () => {
  it('gets no report, and runs exactly as without diagnoses', () => {
    const args = running('parent', ['-j', '7', '-p', example('child'), '-a', 'child']);
    const file = join(folderWith(), 'found.jsonl');
    const { stdout } = pintos(SAMPLE_BUILD, [`--diagnose=${file}`, ...args]);
    assert.deepEqual(readLines(file), []);
    assert.match(stdout, /child 3 exited with 3/);
    assert.equal(stdout, pintos(SAMPLE_BUILD, args).stdout);
  });
  it('refuses a report file that cannot be written', () => {
    const file = join(folderWith(), 'missing', 'found.jsonl');
    const { status, stderr } = pintos(SAMPLE_BUILD, running('hello', [`--diagnose=${file}`]));
    assert.equal(status, 1);
    assert.match(stderr, /found\.jsonl/);
  });
});
