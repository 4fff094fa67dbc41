import { quoteBytes } from '../../../debug-info/c-string';
import { hex, isKernelAddress, PAGE_SIZE, PHYS_BASE, WORD } from '../../kernel/layout';

/** A return address, argc and argv. */
const CALL_FRAME_SIZE = 3 * WORD;
const MAX_ARGC = 4096;
const MAX_SHOWN_LENGTH = 40;

export interface UserMemory {
  read(address: number, length: number): Uint8Array;
  readU32(address: number): number | undefined;
}

export interface BrokenRule {
  rule: string;
  text: string;
}

/**
 * The first rule that a new process's stack breaks. From `esp` up lie a return address, argc and
 * argv; argv points to argc pointers to strings, and a null pointer.
 */
export function checkArguments(
  memory: UserMemory,
  esp: number,
  commandLines: readonly string[],
): BrokenRule | undefined {
  const broken = (rule: string, text: string): BrokenRule => ({ rule, text });
  if (esp > PHYS_BASE - CALL_FRAME_SIZE) {
    const text = 'leaves no room below PHYS_BASE for a return address, argc and argv';
    return broken('room', `esp, ${hex(esp)}, ${text}`);
  }
  const argc = memory.readU32(esp + WORD);
  const argv = memory.readU32(esp + 2 * WORD);
  if (argc === undefined || argv === undefined) {
    return broken('mapped', `nothing is mapped at esp, ${hex(esp)}`);
  }
  if (argc < 1 || argc > MAX_ARGC) {
    const shown = argc > MAX_ARGC ? hex(argc) : argc;
    return broken(
      'argc',
      `argc, at esp + 4, is ${shown}, but must count the program's name and its arguments`,
    );
  }
  const misplaced = (name: string, pointer: number): string | undefined => {
    if (pointer === 0) return `${name} is NULL`;
    if (isKernelAddress(pointer)) return `${name} is ${hex(pointer)}, which is in kernel memory`;
    if (memory.read(pointer, 1).length === 0)
      return `${name} is ${hex(pointer)}, where nothing is mapped`;
    if (pointer >= esp + CALL_FRAME_SIZE || pointer < esp - PAGE_SIZE) return undefined;
    return `${name} is ${hex(pointer)}, which is not above argc and argv, so the program will overwrite it`;
  };
  const badArgv = misplaced('argv, at esp + 8,', argv);
  if (badArgv) return broken('argv', badArgv);

  const words: Uint8Array[] = [];
  for (let index = 0; index < argc; index++) {
    const pointer = userWord(memory, argv + index * WORD);
    if (pointer === undefined)
      return broken('argv', `argv[${index}] lies outside the user's stack`);
    const problem = misplaced(`argv[${index}]`, pointer);
    if (problem) return broken('pointer', `argc is ${argc}, but ${problem}`);
    const bytes = memory.read(pointer, Math.min(PAGE_SIZE, PHYS_BASE - pointer));
    const end = bytes.indexOf(0);
    if (end < 0) return broken('string', `the string argv[${index}] has no terminating '\\0'`);
    words.push(bytes.subarray(0, end));
  }
  if (userWord(memory, argv + argc * WORD) !== 0) {
    return broken('sentinel', `argv[argc], that is argv[${argc}], is not a null pointer`);
  }
  if (esp % WORD !== 0) return broken('aligned', `esp, ${hex(esp)}, is not a multiple of 4`);
  if (argv % WORD !== 0) return broken('aligned', `argv, ${hex(argv)}, is not a multiple of 4`);
  return checkWords(words, commandLines);
}

function userWord(memory: UserMemory, address: number): number | undefined {
  return isKernelAddress(address + WORD - 1) ? undefined : memory.readU32(address);
}

/** Which command line a process came from is not known, so only a sure mismatch counts. */
function checkWords(words: Uint8Array[], commandLines: readonly string[]): BrokenRule | undefined {
  const texts = words.map((word) => new TextDecoder().decode(word));
  const lines = commandLines.map((line) => line.split(' ').filter(Boolean).join('\0'));
  if (lines.includes(texts.join('\0'))) return undefined;
  const first = quoteBytes(words[0].subarray(0, MAX_SHOWN_LENGTH));
  if (lines.includes(texts.toReversed().join('\0'))) {
    return { rule: 'order', text: `the arguments are in reverse order, with ${first} as argv[0]` };
  }
  if (texts[0] === '' || texts[0].includes(' ')) {
    return { rule: 'name', text: `argv[0] is ${first}, and not the program's name alone` };
  }
  return undefined;
}
