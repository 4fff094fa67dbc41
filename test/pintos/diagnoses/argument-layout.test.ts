import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { checkArguments } from '../../../pintos/diagnoses/conventions/argument-layout';

const TOP = 0xc0000000;
const BOTTOM = TOP - 4096;
const [NAME, ARGUMENT] = [TOP - 8, TOP - 3];
const ARGV = TOP - 20;
const ESP = TOP - 32;

/** The stack of `echo hi`, with some words or strings changed. */
function check(changes: Record<number, number | string> = {}, esp = ESP) {
  const page = Buffer.alloc(4096);
  const sound = { [NAME]: 'echo', [ARGUMENT]: 'hi', [ARGV]: NAME, [ARGV + 4]: ARGUMENT };
  const contents = { ...sound, [ESP + 4]: 2, [ESP + 8]: ARGV, ...changes };
  for (const [address, value] of Object.entries(contents)) {
    if (typeof value === 'string') page.write(value, Number(address) - BOTTOM);
    else page.writeUInt32LE(value, Number(address) - BOTTOM);
  }
  const read = (at: number, length: number) =>
    at < BOTTOM ? Buffer.alloc(0) : page.subarray(at - BOTTOM, at - BOTTOM + length);
  const readU32 = (at: number) => (read(at, 4).length < 4 ? undefined : read(at, 4).readUInt32LE());
  return checkArguments({ read, readU32 }, esp, ['echo  hi'])?.text;
}

describe("a process's first stack", () => {
  it('passes when it follows the convention', () => assert.equal(check(), undefined));

  const broken: [string, () => string | undefined, RegExp][] = [
    ['nothing was pushed', () => check({}, TOP), /no room below PHYS_BASE/],
    ['esp is unmapped', () => check({}, 0x1000), /nothing is mapped at esp/],
    ['argc is 0', () => check({ [ESP + 4]: 0 }), /argc, at esp \+ 4, is 0/],
    ['the return address is missing', () => check({}, ESP + 4), /argc, at esp \+ 4, is 0xbfff/],
    ['argv is NULL', () => check({ [ESP + 8]: 0 }), /argv, at esp \+ 8, is NULL/],
    [
      'a word stayed in the kernel',
      () => check({ [ARGV]: 0xc0104000 }),
      /argv\[0\].*kernel memory/,
    ],
    ['a word lies below esp', () => check({ [ARGV]: ESP - 16 }), /will overwrite it/],
    ['argc is too large', () => check({ [ESP + 4]: 3 }), /argc is 3, but argv\[2\] is NULL/],
    ['argc is too small', () => check({ [ESP + 4]: 1 }), /argv\[1\], is not a null pointer/],
    ['a word has no end', () => check({ [ARGUMENT]: 'hi!' }), /argv\[1\] has no terminating/],
    ['the line was not split', () => check({ [NAME]: 'echo ' }), /argv\[0\] is "echo hi"/],
    [
      'the words are reversed',
      () => check({ [ARGV]: ARGUMENT, [ARGV + 4]: NAME }),
      /reverse order/,
    ],
    [
      'esp is odd',
      () => check({ [ESP - 13]: 2, [ESP - 9]: ARGV }, ESP - 17),
      /not a multiple of 4/,
    ],
  ];
  for (const [mistake, run, sentence] of broken) {
    it(`is refused when ${mistake}`, () => assert.match(run() ?? '', sentence));
  }
});
