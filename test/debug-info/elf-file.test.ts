import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { quoteBytes } from '../../debug-info/c-string';
import { DebugInfo } from '../../debug-info/debug-info';
import { ElfFile, MAX_ELF_BYTES } from '../../debug-info/elf/elf-file';
import { SAMPLE_ROOT, temporaryFolder } from '../support/sample-variant';
import {
  compareFunctionsWithAddr2line,
  compareRowsWithReadelf,
  compareStabsWithObjdump,
} from './support/binutils';
import { Fixture, FLOW, lacking } from './support/fixture';

const KERNEL = join(SAMPLE_ROOT, 'userprog/build/kernel.o');
const kernelBytes = () => readFileSync(KERNEL);

test("the sample kernel's symbols are found by name and by address", () => {
  const elf = new ElfFile(kernelBytes());
  const handler = elf.symbols.function('syscall_handler')!;
  assert.equal(handler.file, 'syscall.c');
  assert.equal(elf.symbols.containing(handler.address + handler.size - 1), handler);
  const entry = elf.symbols.function('intr_entry')!;
  assert.equal(elf.symbols.containing(entry.address + 1), entry);
  assert.equal(elf.symbols.containing(0), undefined);
  assert.equal(elf.symbols.function('all_list'), undefined);
});

test("the sample kernel's lines agree with binutils", { skip: lacking('readelf') }, () => {
  const info = new DebugInfo(new ElfFile(kernelBytes()));
  assert.ok(compareRowsWithReadelf(KERNEL, info) > 1000);
  assert.ok(compareFunctionsWithAddr2line(KERNEL, info) > 1000);
  assert.ok(compareStabsWithObjdump(KERNEL, info) > 50);
});

test('a file that is no 32-bit x86 program is refused with its cause', () => {
  const changed = (offset: number, byte: number) => kernelBytes().fill(byte, offset, offset + 1);
  const refusals: [Uint8Array, string, RegExp][] = [
    [new Uint8Array(), 'not-elf', /^kernel.o is not an ELF executable/],
    [Buffer.from('int main(void) {}'), 'not-elf', /not its source/],
    [changed(4, 2), 'elf64', /is a 64-bit program/],
    [changed(18, 40), 'wrong-machine', /another processor/],
    [kernelBytes().subarray(0, 30), 'truncated', /it has 30 bytes but needs 52/],
    [kernelBytes().subarray(0, -1), 'truncated', /is cut short.*build it again/],
    [new Uint8Array(MAX_ELF_BYTES + 1), 'too-large', /limit of 256 MB/],
  ];
  for (const [bytes, problem, message] of refusals) {
    assert.throws(() => new ElfFile(bytes, 'kernel.o').symbols, { problem, message });
  }
});

test('damaged DWARF is named, and leaves the symbols usable', () => {
  const elf = new ElfFile(kernelBytes(), 'kernel.o');
  elf.sectionData('.debug_info')!.fill(0x7f);
  assert.ok(elf.symbols.has('main'));
  const message = /^kernel.o \(.debug_info\) is damaged: .* build it again\.$/;
  assert.throws(() => new DebugInfo(elf).sourceFiles(), { problem: 'corrupt', message });
});

test('without debug information, functions keep their names', { skip: lacking() }, () => {
  const { info } = new Fixture(FLOW, 'gcc -O -g0');
  assert.equal(info.elf.hasDebugInfo, false);
  const [address] = info.functionBreakpoints('walk');
  assert.equal(info.framesAt(address + 1)[0].name, 'walk');
  assert.deepEqual(info.variablesAt(address), []);
});

test('a type past the limit is refused, and costs no other', { skip: lacking() }, () => {
  const source = join(temporaryFolder(), 'deep.c');
  writeFileSync(source, `int ${'*'.repeat(70)}deep; char ${'*'.repeat(60)}fine; int main(void) {}`);
  const { info } = new Fixture([source]);
  assert.throws(() => info.global('deep').type, /more than 64 levels, which is the limit/);
  assert.equal(info.global('fine').type.kind, 'pointer');
});

test('bytes are quoted as C would, with readable UTF-8 kept', () => {
  assert.equal(quoteBytes(Buffer.from('å\\"\n\x1b\u202e')), '"å\\\\\\"\\n\\033\\342\\200\\256"');
  assert.equal(quoteBytes(Buffer.from('å\0', 'latin1')), '"\\345\\000"');
});
