import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { rmSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import {
  buildSampleVariant,
  copySample,
  NO_COMPILER,
  SAMPLE_ROOT,
  temporaryFolder,
} from '../../support/sample-variant';

const LAB_CALLS = 'sleep halt create open close remove seek tell filesize write read exit'.split(
  ' ',
);
const HANDLER_START = { file: 'userprog/syscall.c', find: 'int number = word(f, 0);' };
const WAIT_START = { file: 'userprog/process.c', find: 'int process_wait(tid_t child)\n{' };

const handlerDoes = (code: string) => ({
  ...HANDLER_START,
  replace: `${HANDLER_START.find} ${code}`,
});
const waitDoes = (code: string) => ({ ...WAIT_START, replace: `${WAIT_START.find} ${code}` });

function checkSyscalls(...args: string[]) {
  const command = [join(INSTALL_ROOT, 'dist', 'pintos-lab.cjs'), 'check-syscalls', ...args];
  return spawnSync(process.execPath, command, { encoding: 'utf8', timeout: 300_000 });
}

function resultsFor(tree: string, ...calls: string[]) {
  const { stdout, status } = checkSyscalls(
    tree,
    '--json',
    ...(calls.length ? ['--call', ...calls] : []),
  );
  const all: { call: string; rule: string; status: string; message: string }[] = JSON.parse(stdout);
  const having = (wanted: string) => all.filter((result) => result.status === wanted);
  return { all, status, failed: having('fail'), skipped: having('skipped') };
}

describe('pintos-lab check-syscalls', () => {
  it('passes the sample on every rule of the twelve calls', () => {
    const { all, status, failed, skipped } = resultsFor(SAMPLE_ROOT);
    assert.deepEqual([...failed, ...skipped], []);
    assert.deepEqual([...new Set(all.map(({ call }) => call))], LAB_CALLS);
    assert.deepEqual(Object.keys(all[0]), ['call', 'rule', 'status', 'message']);
    assert.equal(status, 0);
  });

  it('warns of a source that is newer than the kernel', () => {
    const root = copySample();
    const later = new Date(Date.now() + 60_000);
    utimesSync(join(root, 'userprog', 'syscall.c'), later, later);
    const { stdout, stderr } = checkSyscalls(root, '--call', 'halt');
    assert.match(stderr, /syscall\.c is newer than the kernel, so run make first/);
    assert.equal(
      stdout,
      'pass  halt      Powers the machine off.\n\n1 passed, 0 failed, 0 skipped.\n',
    );
  });

  it('names the cause and the next step where it cannot begin', () => {
    const unbuilt = copySample();
    rmSync(join(unbuilt, 'userprog', 'build'), { recursive: true });
    const damaged = copySample();
    truncateSync(join(damaged, 'userprog', 'build', 'kernel.o'), 5000);
    for (const [args, status, sentence] of [
      [[damaged], 1, /^pintos-lab: .*kernel\.o.* build it again/],
      [[unbuilt], 1, /no kernel\.o in .*, so run make in .*userprog first/],
      [[temporaryFolder()], 1, /no Pintos tree in .*; name the folder that holds Make\.config/],
      [[join(unbuilt, 'absent')], 1, /no folder .*absent; name your Pintos tree/],
      [[SAMPLE_ROOT, '--call', 'fork'], 2, /no call fork; choose among sleep, halt/],
    ] as const) {
      const run = checkSyscalls('--json', ...args);
      assert.match(run.stderr, sentence);
      assert.deepEqual([run.status, run.stdout], [status, '']);
    }
  });
});

describe('pintos-lab check-syscalls, on a half-written kernel', { skip: NO_COMPILER }, () => {
  it('minds no debug print, spinning process_wait, bad first stack, killed caller or own numbering', async () => {
    const { root } = await buildSampleVariant([
      waitDoes('for (;;) {}'),
      handlerDoes(`printf("call %d from %s\\n", number, thread_current()->name);
        bool takes_fd = number >= SYS_FILESIZE && number <= SYS_CLOSE;
        if (takes_fd && word(f, 1) > 1 && !descriptor_file(word(f, 1))) process_end(-1);`),
      { file: 'userprog/load.c', find: 'SEEN_BY_USER(call);', replace: 'PHYS_BASE;' },
      { file: 'lib/syscall-nr.h', find: 'SYS_HALT,', replace: 'SYS_FIRST, SYS_HALT,' },
    ]);
    const { failed, skipped } = resultsFor(root);
    assert.deepEqual([...failed, ...skipped], []);
  });

  for (const code of ['return -1;', 'PANIC("not yet");', 'shutdown_power_off();']) {
    it(`works although process_wait does only ${code}`, async () => {
      const { root } = await buildSampleVariant([
        waitDoes(`void shutdown_power_off(void); ${code}`),
      ]);
      const { failed, skipped } = resultsFor(root, 'halt', 'remove');
      assert.deepEqual([...failed, ...skipped], []);
    });
  }

  it('fails a handler as handed out, and skips with reasons what rests on the missing calls', async () => {
    const { root } = await buildSampleVariant([
      waitDoes('for (;;) {}'),
      { file: 'lib/syscall-nr.h', find: 'SYS_SLEEP,', replace: '' },
      { file: 'userprog/syscall.c', find: 'case SYS_SLEEP:', replace: 'case 99:' },
      { file: 'lib/user/syscall.c', find: 'TRAP(SYS_SLEEP, millis, 0, 0);', replace: '' },
      handlerDoes('printf("system call!\\n"); thread_exit();'),
    ]);
    const { all, status, failed } = resultsFor(root);
    const first = (call: string) => all.find((result) => result.call === call)!;
    assert.equal(status, 1);
    assert.deepEqual(
      [...new Set(failed.map(({ call }) => call))],
      ['halt', 'create', 'open', 'remove', 'write', 'read'],
    );
    assert.match(first('open').message, /^open\(.*"ten"\) ended the process instead of returning/);
    assert.equal(first('sleep').status, 'skipped');
    assert.match(first('sleep').message, /lacks SYS_SLEEP/);
    assert.equal(first('tell').status, 'skipped');
    assert.match(first('tell').message, /rests on a rule of open that fails/);
  });

  it('skips the rule about children while there is no exec', async () => {
    const { root } = await buildSampleVariant([handlerDoes('if (number == SYS_EXEC) return;')]);
    const { failed, skipped } = resultsFor(root, 'open');
    assert.deepEqual(failed, []);
    assert.deepEqual(
      skipped.map(({ rule }) => rule),
      ['A child does not inherit descriptors.'],
    );
  });

  it('says where a call loops for ever, and goes on to the next rule', async () => {
    const { root } = await buildSampleVariant([
      handlerDoes('if (number == SYS_HALT) for (volatile int i = 0;; i++) {}'),
    ]);
    const { all } = resultsFor(root, 'halt', 'remove');
    assert.match(
      all[0].message,
      /^halt\(\) never finished: it is still in syscall_handler \(userprog\/syscall\.c:\d+\)/,
    );
    assert.deepEqual(
      all.map(({ status }) => status),
      ['fail', 'pass', 'pass', 'pass'],
    );
  });

  it('says why a kernel starts no program', async () => {
    const { root } = await buildSampleVariant([
      { file: 'userprog/load.c', find: 'filesys_open(process->name)', replace: 'filesys_open("")' },
    ]);
    const [{ message }] = resultsFor(root, 'halt').failed;
    assert.match(message, /^The kernel started no user program.*load: probe: open failed/);
  });
});

it(
  'judges a real tree without hanging',
  { skip: !process.env.PINTOS_TREE && 'needs PINTOS_TREE' },
  () => {
    const { all, status, failed } = resultsFor(process.env.PINTOS_TREE!);
    assert.equal(status, failed.length > 0 ? 1 : 0);
    assert.equal(all.find(({ call }) => call === 'exit')?.status, 'pass');
    for (const { message } of failed) assert.match(message, /^(After )?[a-z]+\(/);
  },
);
