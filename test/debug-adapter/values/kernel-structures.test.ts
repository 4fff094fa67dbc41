import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Fixture, lacking } from '../../debug-info/support/fixture';
import { consoleOf, rowsOf } from './support';

const SECOND_THREAD = 0xc0032000;

describe("a kernel's own structures", { skip: lacking() }, () => {
  let fixture: Fixture | undefined;
  const stopped = () => {
    fixture ??= new Fixture(['kernel.c']);
    return consoleOf(fixture.stopAt('kernel.c', 'stop here', () => SECOND_THREAD)[0]);
  };
  const elementType = (list: string) => stopped().open(list).at(-2);

  test('a list of threads opens as the threads, whichever member links them', () => {
    const { show, open, view } = stopped();
    assert.equal(show('all_list'), '2 elements');
    assert.equal(show('empty'), 'empty');
    assert.deepEqual(open('all_list'), [
      '[0] = thread 1 "main", THREAD_RUNNING',
      '[1] = thread 4 "worker", THREAD_BLOCKED',
      '[element type] = struct thread, by allelem',
      '[raw] = struct list',
    ]);
    assert.equal(elementType('held.semaphore.waiters'), '[element type] = struct thread, by elem');
    const [tid] = view('all_list').children!()[1].children!();
    assert.equal(tid.evaluateName, '((struct thread *) 0xc0032000)->tid');
    assert.equal(show(tid.evaluateName!), '4');
  });

  test('elements in a global array take its type, also an unnamed one', () => {
    assert.equal(elementType('alarms'), '[element type] = alarm, by link');
  });

  test('elements on the heap are told by their block and by names, and marked as inferred', () => {
    assert.equal(
      elementType('first->things'),
      '[element type] = struct mapping, by elem (inferred)',
    );
    assert.equal(
      elementType('first->children'),
      '[element type] = struct child, by elem (inferred)',
    );
    assert.match(elementType('sizes[1].free_list')!, /struct block, by free_elem/);
    assert.match(elementType('changed.waiters')!, /struct semaphore_elem, by elem/);
  });

  test('where the evidence does not decide, each reading is offered', () => {
    const [element] = stopped().view('unclear').children!();
    assert.match(element.value, /<in a structure of unknown type>$/);
    const readings = element.children!().map(({ name }) => name);
    assert.deepEqual(readings, [
      'as struct child, by elem',
      'as struct mapping, by elem',
      'as alarm, by link',
      'as struct block, by free_elem',
    ]);
  });

  test('a long list opens a hundred at a time', () => {
    const groups = stopped().view('many').children!();
    assert.deepEqual(
      groups.slice(0, 3).map(({ name }) => name),
      ['[0..99]', '[100..199]', '[200..249]'],
    );
    assert.match(rowsOf(groups[2].children!()).at(-1)!, /^\[249\] = \{when=259,/);
  });

  test('cyclic, cut and uninitialised lists give a short, marked answer', () => {
    const { show, open } = stopped();
    assert.equal(show('cycle'), '3 elements <cyclic: the next of [2] is [1]>');
    assert.equal(
      show('cut'),
      '1 element <broken: the next of [0] is 0x20101234, which is unmapped>',
    );
    assert.match(show('stale'), /^1 element <broken: the next of \[0\] is 0x\w+, freed memory\?>$/);
    assert.equal(show('never_initialised'), '<not initialised: list_init has not run>');
    assert.equal(open('cycle').length, 6);
    assert.throws(() => show('list_size(&cycle)'), /cannot be counted \(cyclic/);
    show('alarm_pool[1].link.prev = 0');
    assert.equal(show('alarms'), '2 elements <broken: the prev of [1] does not lead back>');
  });

  test('a hash table opens as the structures that its hash function takes', () => {
    const { show, open } = stopped();
    assert.equal(show('pages'), '3 elements');
    assert.deepEqual(
      open('pages').map((row) => row.split(',')[0]),
      [
        '[0] = {number=12',
        '[1] = {number=10',
        '[2] = {number=11',
        '[element type] = struct page',
        '[raw] = struct hash',
      ],
    );
    show('pages.elem_cnt = 5');
    assert.equal(show('pages'), '3 elements <broken: elem_cnt is 5>');
    show('pages.bucket_cnt = 0xcccccccc');
    assert.match(show('pages'), /^<broken: bucket_cnt is 3435973836/);
  });

  test('locks, semaphores, conditions and bitmaps say what they mean', () => {
    const { show } = stopped();
    assert.equal(show('held'), 'held by thread 1 "main"; 1 waiting: thread 4 "worker"');
    assert.equal(show('idle'), 'free');
    assert.equal(show('unset'), '<not initialised: its init function has not run>');
    assert.equal(show('permits'), 'value 3, no waiters');
    assert.equal(show('changed'), '1 waiting');
    assert.equal(show('used_map'), '7 of 40 bits set: 0-3, 5, 31-32');
  });

  test('an overwritten thread is marked, and its members can still be read', () => {
    const { show, open } = stopped();
    assert.equal(show('*smashed'), '<overwritten or not a thread: its magic is 0x41414141>');
    assert.equal(open('smashed').at(-1), 'magic = 0x41414141');
  });

  test("Pintos's helpers work without running any guest code", () => {
    const { show } = stopped();
    assert.equal(show('thread_current()->name'), '"worker"');
    assert.equal(show('thread_tid() == 4 && !strcmp(thread_name(), "worker")'), '1');
    assert.equal(show('list_entry(list_begin(&all_list), struct thread, allelem)->tid'), '1');
    assert.equal(show('list_next(list_back(&all_list)) == list_end(&all_list)'), '1');
    assert.equal(show('hash_entry(buckets[0].head.next, struct page, elem)->number'), '12');
    assert.equal(show('list_size(&many) + list_empty(&empty)'), '251');
    assert.equal(show('pg_round_down(&second->elem) == second && pg_ofs(&second->name) == 8'), '1');
    assert.equal(show('is_user_vaddr(PHYS_BASE - 1)'), 'true');
    assert.equal(show('offsetof(struct lock, semaphore.waiters)'), '8');
  });
});
