import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { decodeSyscall, formatCall } from '../../../pintos/syscalls/decode';
import { readSyscallTable } from '../../../pintos/syscalls/read-table';
import { folderWith, pintos, running, SAMPLE_BUILD } from '../../support/commands';

function trace(command: string) {
  const file = join(folderWith(), 'calls.jsonl');
  pintos(SAMPLE_BUILD, running(command, [`--trace-syscalls=${file}`]));
  return readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

describe('--trace-syscalls', () => {
  it('writes each call with its arguments and its result', () => {
    const records = trace('files').filter(({ call, args }) => call !== 'write' || args[0] !== 1);
    assert.ok(records.every(({ thread }) => thread === 'files'));
    assert.deepEqual(
      records.map(({ call, args, result }) => [call, args, result]),
      [
        ['remove', ['notes.txt'], 0],
        ['create', ['notes.txt', 13], 1],
        ['open', ['notes.txt'], 2],
        ['write', [2, 'Hello, disk!\nThis does not fit.', 31], 13],
        ['filesize', [2], 13],
        ['seek', [2, 7], null],
        ['read', [2, 'disk', 4], 4],
        ['tell', [2], 11],
        ['close', [2], null],
        ['exit', [0], null],
      ],
    );
  });

  it('has a line for a call that never returns', () => {
    const { call, returned } = trace('halt').at(-1);
    assert.deepEqual([call, returned], ['halt', false]);
  });
});

describe('a decoded call', () => {
  const ESP = 0x1000;
  /** The stack's words, and then `text`, are all that is mapped. */
  function decode(words: number[], text = '') {
    const memory = Buffer.concat([Buffer.from(Int32Array.from(words).buffer), Buffer.from(text)]);
    const read = (at: number, length: number) =>
      at < ESP ? Buffer.alloc(0) : memory.subarray(at - ESP, at - ESP + length);
    return formatCall(decodeSyscall(readSyscallTable(undefined), read, ESP));
  }

  it('shows the bytes of a buffer', () =>
    assert.equal(
      decode([9, 1, ESP + 16, 6], 'Hello\nrest'),
      'write(fd=1, buffer=0x1010 "Hello\\n", size=6)',
    ));
  it('cuts a huge buffer short', () =>
    assert.match(
      decode([9, -1, ESP + 16, -1], 'x'.repeat(99)),
      /fd=-1, \S+ "x{64}"\.\.\., size=4294967295/,
    ));
  it('shows a bad pointer as it is', () => assert.equal(decode([6, 0]), 'open(file=NULL)'));
  it('marks an argument that is not mapped', () =>
    assert.equal(decode([1]), 'exit(status=<unmapped>)'));
  it('names an unknown number', () => assert.equal(decode([-5]), 'unknown call number -5'));
  it('names a bad stack pointer', () =>
    assert.match(decode([]), /nothing is mapped at esp=0x1000/));
});
