// Opt-in: PINTOS_TREE names a real tree that is built, with its tests and examples.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { projectsOf, findTree } from '../../pintos/tree/tree';
import { launch, launchToStop } from '../support/debug-client';

const root = process.env.PINTOS_TREE && findTree(process.env.PINTOS_TREE);
const built = root ? projectsOf(root).filter((it) => it.built && it.name !== 'threads') : [];
const kernel = built.at(0)?.buildFolder;
const withPaging = built.find((it) => existsSync(join(it.buildFolder, 'tests/vm/page-linear')));
const needs = (path: string, folder = root) =>
  !(folder && existsSync(join(folder, path))) && `the tree has no ${path}`;
const tree = { cwd: root, kernel };

async function stepIntoHandler(pintos) {
  for (let step = 0; step < 6 && (await pintos.stack())[0] !== 'syscall_handler'; step++) {
    await pintos.go('stepIn');
  }
}

describe('debugging a real tree', { skip: !kernel && 'PINTOS_TREE is not set' }, () => {
  for (const flags of [[], ['-S']]) {
    const skip = flags.length > 0 && needs('userprog/slowdown.c');
    it(`steps into syscall_handler and sees main below it ${flags}`, { skip }, async (t) => {
      const attributes = { ...tree, program: 'examples/halt', kernelArgs: ['-q', ...flags] };
      const pintos = await launchToStop(t, attributes, { functions: ['halt:main'] });
      await pintos.setFunctions(['halt:halt']);
      await pintos.go('continue');
      await stepIntoHandler(pintos);
      const stack = await pintos.stack();
      assert.match(await pintos.where(), /^syscall_handler userprog.syscall\.c/);
      assert.deepEqual(stack.slice(-4), ['System call (int 0x30)', 'halt', 'main', '_start']);
      assert.equal((await pintos.scope('Interrupt frame'))['System call'].value, 'halt()');
      assert.equal(await pintos.evaluate('f->vec_no'), '48');
      const position = await pintos.position();
      await pintos.go('next');
      assert.deepEqual(await pintos.stack(), stack);
      await pintos.go('stepBack');
      assert.equal(await pintos.position(), position);
    });
  }

  it('binds each syscall.c on its own side', async (t) => {
    const pintos = await launchToStop(t, { ...tree, program: 'examples/halt', stopOnEntry: true });
    const lines = Array.from({ length: 150 }, (_, line) => ({ line: line + 1 }));
    for (const file of ['userprog/syscall.c', 'lib/user/syscall.c']) {
      const bound = (await pintos.setBreakpoints(file, lines)).filter((it) => it.verified);
      const sides = new Set(bound.map((it) => Number(it.instructionReference) >= 0xc0000000));
      assert.deepEqual([...sides], [file === 'userprog/syscall.c']);
    }
  });

  it(
    'stops four times in child-simple, and prints what a plain run prints',
    { skip: needs('tests/userprog/exec-multiple', kernel) },
    async (t) => {
      const attributes = { ...tree, test: 'tests/userprog/exec-multiple' };
      const unwatched = await launch(t, { ...attributes, noDebug: true });
      await unwatched.nextEvent('terminated', 'pintos/idle');
      const plain = unwatched.stdout;
      if (!/exec-multiple\) end/.test(plain)) return t.skip('this kernel cannot run the test yet');
      const breakpoints = { 'tests/userprog/child-simple.c': ['"run"'] };
      const pintos = await launchToStop(t, attributes, { breakpoints, filters: [] });
      const programs = await pintos.eachStop(
        async () => (await pintos.scope('Process')).Program.value.split(' ')[0],
      );
      assert.deepEqual(programs, Array(4).fill('child-simple'));
      assert.equal(pintos.stdout, plain);
    },
  );

  it(
    'follows a variable and holds breakpoints through swapping',
    { skip: !withPaging && 'no project with virtual memory is built' },
    async (t) => {
      const attributes = {
        cwd: root,
        kernel: withPaging.buildFolder,
        test: 'tests/vm/page-linear',
      };
      const setup = { functions: ['test_main'], filters: [] };
      const pintos = await launchToStop(t, attributes, setup);
      await pintos.watch('buf[8192]');
      await pintos.setFunctions(['arc4_init']);
      await pintos.go('continue');
      const stops = await pintos.eachStop(
        async () => `${pintos.stop.reason} in ${(await pintos.stack())[0]}`,
      );
      const pass = ['function breakpoint in arc4_init', 'data breakpoint in arc4_crypt'];
      // A kernel may map a page first, and then read it back from swap.
      const byProgram = stops.filter((stop) => !stop.includes('insw'));
      assert.deepEqual(byProgram, ['data breakpoint in memset', ...pass, ...pass]);
      assert.match(pintos.stdout, /page-linear\) end/);
    },
  );
});
