// Opt-in: PINTOS_TREE names a real tree in which a project with user programs is built.
import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { describe, it } from 'node:test';
import { splitCommands } from '../../../pintos/boot/command-line';
import { findCourseTest } from '../../../pintos/tree/course-tests';
import { findTree, projectsOf } from '../../../pintos/tree/tree';
import { pintos } from '../../support/commands';
import { launchToStop } from '../../support/debug-client';

const root = process.env.PINTOS_TREE && findTree(process.env.PINTOS_TREE);
const project = root && projectsOf(root).find(({ name, built }) => built && name !== 'threads');
const TEST = 'tests/userprog/args-none';

describe('a real tree', { skip: !project && 'PINTOS_TREE is not set' }, () => {
  it('prints the same bytes twice for the command of its Makefile', async () => {
    const { recipe } = await findCourseTest(project.buildFolder, TEST);
    const [, ...args] = splitCommands(recipe[0])[0].words;
    const { status, stdout } = pintos(project.buildFolder, args);
    assert.equal(status, 0);
    assert.ok(stdout.includes(`Executing '${basename(TEST)}`));
    assert.equal(pintos(project.buildFolder, args).stdout, stdout);
  });

  it('stops in syscall_handler with a stack down to main', async (t) => {
    const attributes = { cwd: root, kernel: project.buildFolder, test: TEST };
    const debug = await launchToStop(t, attributes, { functions: ['syscall_handler'] });
    const stack = (await debug.stack()).join(' < ');
    t.diagnostic(stack);
    assert.match(stack, /^syscall_handler < intr_handler < intr_entry < .*0x30.* < main < _start$/);
    const frame = await debug.scope('Interrupt frame');
    assert.match(frame['System call'].value, /^write\(fd=1, /);
  });
});
