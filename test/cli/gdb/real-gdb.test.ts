import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test, type TestContext } from 'node:test';
import { example, lacks, PINTOS, running, SAMPLE_BUILD } from '../../support/commands';

function start(t: TestContext, command: string, args: string[]) {
  const child = spawn(command, args, { cwd: SAMPLE_BUILD, stdio: ['ignore', 'pipe', 'pipe'] });
  t.after(() => child.kill('SIGKILL'));
  let text = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      text += chunk;
      child.emit('printed');
    });
  }
  const finished = once(child, 'close').then(([status]) => ({ status, text }));
  async function prints(pattern: RegExp) {
    while (!pattern.test(text)) {
      const ended = await Promise.race([once(child, 'printed').then(() => false), finished]);
      if (ended) assert.match(text, pattern);
    }
    return pattern.exec(text)!;
  }
  return { child, finished, prints };
}

async function debug(t: TestContext, program: string, commands: string[]) {
  const pintos = start(t, process.execPath, [
    PINTOS,
    ...running(program, ['--gdb', '--gdb-port=0']),
  ]);
  const [address] = await pintos.prints(/127\.0\.0\.1:\d+/);
  const attach = (script: string[]) => {
    const options = [`target remote ${address}`, ...script].flatMap((line) => ['-ex', line]);
    return start(t, 'gdb', ['-nx', '-batch', ...options, 'kernel.o']);
  };
  return { pintos, attach, gdb: attach(commands) };
}

describe('real GDB on the sample', { skip: lacks('gdb'), timeout: 300_000 }, () => {
  test('breaks in a system call, reads, steps, and sees the machine power off', async (t) => {
    const { pintos, gdb } = await debug(t, 'hello', [
      'tbreak syscall_handler',
      'continue',
      'backtrace',
      'x/s ((char **) f->esp)[2]',
      'print/x $cr0 & 0x80000001',
      'print/x $fctrl',
      'set $before = $pc',
      'stepi',
      'print $pc > $before',
      'finish',
      'continue',
    ]);
    const { text } = await gdb.finished;
    assert.match(text, /#0 +syscall_handler .*syscall\.c:\d+\n#1 .* intr_handler /);
    assert.match(text, /"Hello, world!\\n"\n\$1 = 0x80000001\n\$2 = 0x37f\n[^]*\$3 = 1\n/);
    assert.match(text, /exited normally/);
    const run = await pintos.finished;
    assert.deepEqual([run.status, /^Hello, world!/m.test(run.text)], [0, true]);
  });

  test('watches a kernel variable from power-on', async (t) => {
    const { gdb } = await debug(t, 'nap 50', ['watch ticks if ticks == 2', 'continue']);
    assert.match((await gdb.finished).text, /Old value = 1\nNew value = 2\n[^]*timer\.c/);
  });

  test('changes memory and detaches, and the kernel runs on', async (t) => {
    const { pintos } = await debug(t, 'hello', [
      'tbreak syscall_handler',
      'continue',
      "set var ((char **) f->esp)[2][0] = 'J'",
      'detach',
    ]);
    assert.match((await pintos.finished).text, /^Jello, world!/m);
  });

  test('interrupts a busy program; a second GDB watches its variable and kills it', async (t) => {
    const { pintos, gdb, attach } = await debug(t, 'spin', ['continue', 'disconnect']);
    await pintos.prints(/Spinning/);
    gdb.child.kill('SIGINT');
    assert.match((await gdb.finished).text, /received signal SIGINT/);
    const symbols = `add-symbol-file ${example('spin')}`;
    const second = attach([symbols, 'watch counter', 'continue', 'kill']);
    const [, before, after] = await second.prints(/Old value = (\d+)\nNew value = (\d+)/);
    assert.equal(Number(after), Number(before) + 1);
    await pintos.finished;
  });

  test('stops at a triple fault before the run ends', async (t) => {
    const { gdb } = await debug(t, 'hello', [
      'tbreak process_wait',
      'continue',
      'set $esp = 0x1000',
      'continue',
      'continue',
    ]);
    const { text } = await gdb.finished;
    assert.match(text, /Triple fault/);
    assert.match(text, /SIGSEGV.*\nprocess_wait [^]*exited with code 01/);
  });
});
