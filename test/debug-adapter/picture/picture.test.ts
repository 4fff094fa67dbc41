import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { launchToStop } from '../../support/debug-client';

const cellsOf = ({ kernel, user }) =>
  [...kernel, ...user].flatMap((area) => area.cells.map((cell) => ({ ...cell, area: area.title })));
const cell = (picture, id: string) => cellsOf(picture).find((it) => it.id === id);
const inWrite = (t) => launchToStop(t, { program: 'examples/files' }, { functions: ['sys_write'] });

describe('the picture of a process', () => {
  it('leads from f->esp to the call, from the pointer to its bytes and from fd to its file', async (t) => {
    const pintos = await inWrite(t);
    const picture = await pintos.request('pintos/picture');
    const arrows = picture.arrows.map(({ from, to }) => {
      const target = cell(picture, to);
      return `${cell(picture, from).label} > ${target.area}: ${target.value ?? target.label}`;
    });
    assert.deepEqual(arrows, [
      'f->esp > User stack: 9 (SYS_WRITE)',
      'f->eip > Code and constants: in write()',
      'buffer > Code and constants: "Hello, disk!\\nThis does not fit."',
      'fd > Open files: "notes.txt"',
    ]);
    const esp = await pintos.evaluate('(unsigned) $esp', 'write');
    assert.equal(cell(picture, 'user-esp').address, parseInt(esp));
    assert.match(
      cell(picture, 'fd-2').note,
      /position 0 of 13; kept in the list t->process->descriptors/,
    );
    assert.equal(picture.answers.length, 4);

    const room = parseInt(picture.kernel.find(({ id }) => id === 'room').detail);
    assert.equal(
      room,
      parseInt(await pintos.evaluate('(int) ((unsigned) $esp % 4096 - sizeof (struct thread))')),
    );

    const main = await pintos.request('pintos/picture', { threadId: 1 });
    assert.deepEqual([main.title, main.user], ['1 main', []]);
  });

  it('says what is wrong with a bad pointer or a bad stack pointer', async (t) => {
    const pintos = await inWrite(t);
    const picture = await pintos.request('pintos/picture');
    const slot = (id: string) => `*(unsigned *) ${cell(picture, id).address}`;
    const after = async (assignment: string, id: string) => {
      await pintos.evaluate(assignment);
      return cell(await pintos.request('pintos/picture'), id);
    };
    const problem = async (pointer: string) =>
      (await after(`${slot('argument-1')} = ${pointer}`, 'target-1')).note;
    assert.equal(await problem('0'), 'buffer is NULL');
    assert.equal(await problem('0xc0020000'), 'buffer points into kernel memory');
    assert.equal(await problem('0x20000000'), 'buffer points to a page that is not mapped');
    assert.equal(await problem('0xbffffffe'), 'buffer starts well, but runs into kernel memory');
    const number = await after(`${slot('f-esp')} = 0x1000`, 'user-esp');
    assert.deepEqual([number.area, number.value], ['Nothing mapped', 'not mapped']);
  });

  it('walks the page tables for any address', async (t) => {
    const pintos = await inWrite(t);
    const walk = (address: number) => pintos.request('pintos/pageWalk', { address });
    const buffer = await walk(parseInt(await pintos.evaluate('(unsigned) buffer')));
    assert.match(buffer.verdict, /A user address.*read, but not write/);
    const alias = await walk(0xc0000000 + Number(buffer.steps.at(-1).value));
    assert.match(alias.verdict, /from user mode any access is a page fault/);
    assert.match(alias.bytes.text, /^"Hello, disk!/);
    assert.deepEqual(
      (await walk(0)).steps.map(({ ok }) => ok),
      [true, false],
    );
    await assert.rejects(walk(2 ** 32), /from 0 to 0xffffffff/);
  });
});
