import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { example, folderWith, pintos, SAMPLE_BUILD } from '../support/commands';

/** Boots once, and gives all that the kernel printed. */
function boot(programs: string[], actions: string[], { flags = [] as string[], input = '' } = {}) {
  const puts = programs.flatMap((name) => ['-p', example(name), '-a', name]);
  const args = ['-T', '30', '--filesys-size=2', ...puts, ...flags, '--', '-f', '-q', ...actions];
  return pintos(SAMPLE_BUILD, args, input).stdout;
}

function run(...commands: string[]) {
  const programs = new Set(commands.map((command) => command.trim().split(' ')[0]));
  return boot([...programs], commands.flatMap((command) => ['run', command]));
}

describe('the sample kernel', () => {
  it('takes the tour through the console, files and keyboard', () => {
    const output = boot(['tour'], ['run', 'tour'], { input: 'abcdefghij' });
    assert.match(output, /Executing 'tour':\nHello, world!\n/);
    assert.match(output, /Type 10 characters: abcdefghij\nYou typed "abcdefghij"/);
    assert.match(output, /All 6 steps passed.*\ntour: exit\(0\)/);
  });

  it('passes arguments, formats numbers and outlives a program that faults', () => {
    const output = run('fault', ' echo  one   two ', 'values', 'halt', 'hello');
    assert.match(output, /Page fault at 0x0: writing[^]*fault: exit\(-1\)/);
    assert.match(output, /\none two\necho: exit\(0\)/);
    assert.match(output, /area 86, 5! = 120, big = -5000000000, little-endian/);
    assert.match(output, /Executing 'halt':\nTimer: \d+ ticks\nPowering off/);
  });

  it('runs four children of one program, and gives the parent each status', () => {
    const output = boot(['parent', 'child'], ['run', 'parent']);
    const statuses = [...output.matchAll(/child (\d) exited with (\d)/g)].map((match) => match[1] + match[2]);
    assert.deepEqual(statuses, ['00', '11', '22', '33']);
  });

  it('sleeps for as many ticks as it is asked', () => {
    const ticks = (command: string) => Number(/Timer: (\d+) ticks/.exec(run(command))?.[1]);
    assert.equal(ticks('nap 3000') - ticks('nap 1000'), 200);
  });

  it('lists, prints and removes files, and hands one back to the host', () => {
    const fetched = join(folderWith(), 'notes.txt');
    const actions = ['run', 'files', 'run', 'cat notes.txt', 'rm', 'cat', 'ls', 'cat', 'notes.txt'];
    const output = boot(['files', 'cat'], actions, { flags: ['-g', 'notes.txt', '-a', fetched] });
    assert.match(output, /read "disk", now at 11[^]*Hello, disk!\ncat: exit\(0\)/);
    assert.match(output, /directory:\nfiles\nnotes.txt\nEnd of listing.\nHello, disk!\n/);
    assert.equal(readFileSync(fetched, 'utf8'), 'Hello, disk!\n');
  });

  it('refuses what is no program, and panics in the format of Pintos', () => {
    const output = boot(['files'], ['run', 'files', 'run', 'notes.txt', 'run', 'absent', 'fly']);
    assert.match(output, /load: notes.txt: not a program[^]*load: absent: open failed/);
    assert.match(output, /Kernel PANIC at \.\.\/\.\.\/threads\/init\.c:\d+ in run_actions\(\): fly .*\nCall stack:( 0xc002\w{4})+\.\n/);
  });
});
