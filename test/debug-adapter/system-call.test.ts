import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { launch, launchToStop } from '../support/debug-client';

const FIRST_WRITE = { breakpoints: { 'examples/tour.c': ['"Hello, world!'] } };

describe('following a system call', () => {
  it('steps from the program into the handler, out again, and on to the end', async (t) => {
    const pintos = await launchToStop(t, { program: 'examples/tour.c' }, FIRST_WRITE);
    assert.equal(pintos.stop.reason, 'breakpoint');
    assert.deepEqual(pintos.stop.hitBreakpointIds, [pintos.bound[0].id]);

    await pintos.go('stepIn');
    assert.match(await pintos.where(), /^write lib.user.syscall\.c/);
    await pintos.go('stepIn');
    assert.match(await pintos.where(), /^syscall_handler userprog.syscall\.c/);
    assert.deepEqual(await pintos.stack(), [
      'syscall_handler',
      'intr_handler',
      'intr_entry',
      'System call (int 0x30)',
      'write',
      'main',
      '_start',
    ]);
    assert.equal((await pintos.frame(3)).presentationHint, 'label');
    const scopes = (await pintos.scopes()).map(({ name }) => name);
    assert.deepEqual(scopes, ['Locals', 'Interrupt frame', 'Process', 'Globals', 'Registers']);
    const frame = await pintos.scope('Interrupt frame');
    assert.equal(Object.keys(frame)[0], 'System call');
    assert.match(
      frame['System call'].value,
      /^write\(fd=1, buffer=0x[\da-f]+ "Hello, world!\\n", size=14\)$/,
    );
    assert.equal(frame.vec_no.value, '0x30');
    assert.match(
      (await pintos.scope('Locals')).f.value,
      /\(kernel\) System call \(int 0x30\) \{eip=0x804\w+, esp=0xbfff\w+, eax=/,
    );
    assert.match(await pintos.evaluate('buffer', 'write'), /^0x\w+ "Hello, world!\\n" \(user\)$/);
    assert.equal(await pintos.evaluate('*(int *)(f->esp + 4)'), '1');
    assert.equal(await pintos.evaluate('size', 'write'), '14');

    await pintos.go('stepOut');
    assert.deepEqual(await pintos.stack(), ['write', 'main', '_start']);
    assert.equal(await pintos.evaluate('$eax'), '14');

    await pintos.request('continue', { threadId: pintos.stop.threadId });
    await pintos.printed('Type 10 characters: ');
    await pintos.request('pintos/input', { text: '0123456789' });
    assert.match(await pintos.ended(), /You typed "0123456789"[^]*All 6 steps passed/);
    assert.deepEqual((await pintos.nextEvent('exited')).body, { exitCode: 0 });
  });

  it('steps over the end of the handler into the program', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/hello' },
      { functions: ['syscall_handler'] },
    );
    while ((await pintos.stack())[0] === 'syscall_handler') await pintos.go('next');
    assert.deepEqual(await pintos.stack(), ['write', 'main', '_start']);

    await pintos.setFunctions(['pagedir_destroy']);
    await pintos.go('continue');
    const gone = 'The rest is gone: the process has given up its memory';
    assert.deepEqual((await pintos.stack()).slice(-3), ['System call (int 0x30)', 'exit', gone]);
  });

  it('steps over `int 0x30` without entering the kernel', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/hello' },
      { functions: ['hello:write'] },
    );
    await pintos.go('next');
    assert.ok(!(await pintos.stack()).includes('syscall_handler'));
    assert.match(pintos.stdout + (await pintos.finish()), /Hello, world!/);
  });

  it('never binds a breakpoint in one syscall.c to the other', async (t) => {
    const everyLine = Array.from({ length: 40 }, (_, line) => ({ line: line + 10 }));
    for (const [file, inKernel] of [
      ['lib/user/syscall.c', false],
      ['userprog/syscall.c', true],
    ] as const) {
      const pintos = await launchToStop(
        t,
        { program: 'examples/files' },
        { breakpoints: { [file]: everyLine } },
      );
      const addresses = await pintos.eachStop(
        async () => (await pintos.frame()).instructionPointerReference,
      );
      assert.ok(
        addresses.every((address) => Number(address) >= 0xc0000000 === inKernel),
        file,
      );
    }
  });

  it('stops at the calls that the syscall filter names', async (t) => {
    const filters = [{ filterId: 'syscall', condition: 'create, exit' }];
    const pintos = await launchToStop(
      t,
      { program: 'examples/tour', input: '0123456789' },
      { filters },
    );
    const calls = await pintos.eachStop(async () => {
      assert.equal((await pintos.stack())[0], 'syscall_handler');
      return (await pintos.request('exceptionInfo', { threadId: pintos.stop.threadId }))
        .description;
    });
    assert.deepEqual(
      calls.map((call) => call.replace(/0x\w+ /, '')),
      ['create(file="motto", initial_size=31)', 'exit(status=0)'],
    );
  });

  it('says which name in the syscall filter is no call', async (t) => {
    const pintos = await launch(t, { program: 'examples/spin' });
    const [status] = await pintos.setFilters([{ filterId: 'syscall', condition: 'wirte' }]);
    assert.deepEqual(status, {
      verified: false,
      message: 'This tree has no system call named wirte.',
    });
  });

  it('shows the open files and both stacks in the Process scope', async (t) => {
    const breakpoints = { 'examples/tour.c': ['finish(memcmp(buffer, "byte"'] };
    const pintos = await launchToStop(t, { program: 'examples/tour' }, { breakpoints });
    const process = await pintos.scope('Process');
    assert.match(process.Program.value, /^tour \(.*examples.tour\)$/);
    assert.deepEqual(
      Object.values(await pintos.children(process.Descriptors)).map(
        (it) => `${it.name} ${it.value}`,
      ),
      [
        '0 keyboard',
        '1 console',
        '2 "motto", position 31, size 31',
        '3 "motto", position 10, size 31',
      ],
    );
    const words = await pintos.children(process['User stack']);
    assert.equal(Object.keys(words).length, process['User stack'].indexedVariables);
    assert.ok(Object.values(words).some(({ value }) => value.includes('"tour"')));
    assert.match(process['Kernel stack'].value, /^0 of \d+ bytes used/);
  });
});
