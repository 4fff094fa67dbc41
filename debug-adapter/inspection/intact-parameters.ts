// GCC often says that a parameter is gone while it still lies where the caller pushed it. That
// slot holds the present value if the code never stores to it and the source never assigns to the
// parameter, since an assignment could have gone to a copy in a register.
import { readFileSync } from 'node:fs';
import { sizeOf } from '../../debug-info/c-type';
import type { DebugInfo } from '../../debug-info/debug-info';
import type { Scope } from '../../debug-info/dwarf/scope';
import type { Variable } from '../../debug-info/dwarf/variable';
import { decodeInstruction, type Instruction } from '../../debug-info/unwind/instruction';
import { Register, WORD } from '../../pintos/kernel/layout';
import type { CodeFrame } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';

/** Any value does, to learn an address's distance from a register. */
const SOME_ADDRESS = 0x100000;
/** mov, movzx, movsx, imul, test and cmp, with memory as a source. */
const READS = [
  0x8a, 0x8b, 0x0fb6, 0x0fb7, 0x0fbe, 0x0fbf, 0x0faf, 0x69, 0x6b, 0x84, 0x85, 0x38, 0x39,
];
const GROUP_CMP = 7;
const COMMENT_OR_LITERAL = /\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;

const offsets = new WeakMap<Variable, number | undefined>();

/** The stack slot of a parameter, if that provably holds its present value. */
export function intactSlotOf(
  { paths, warnings }: Debuggee,
  { module, source, cfa }: CodeFrame,
  parameter: Variable,
): number | undefined {
  const scope = source?.scope;
  if (!module || scope?.kind !== 'function' || cfa === undefined) return undefined;
  if (!offsets.has(parameter)) {
    const path = scope.file && paths.toLocal(scope.file);
    const offset = passedAt(module, scope, parameter);
    const intact =
      offset !== undefined &&
      path &&
      !warnings.checkSource(path, module) &&
      !storesTo(module, scope, offset) &&
      !mayAssign(sourceOf(path, module, scope), parameter.name);
    offsets.set(parameter, intact ? offset : undefined);
  }
  const offset = offsets.get(parameter);
  return offset === undefined ? undefined : cfa + offset;
}

/** How far above the canonical frame address the parameter lies when the function starts. */
function passedAt(info: DebugInfo, scope: Scope, parameter: Variable): number | undefined {
  if (!scope.variables.includes(parameter) || (sizeOf(parameter.type) ?? 0) > WORD)
    return undefined;
  const location = parameter.locate({
    info,
    pc: scope.entry,
    register: (index) => (index === Register.esp ? SOME_ADDRESS - WORD : undefined),
    readMemory: () => new Uint8Array(),
    caller: () => undefined,
  });
  const offset = location.kind === 'memory' ? location.address - SOME_ADDRESS : -1;
  return offset >= 0 ? offset : undefined;
}

/** Also true where the code cannot be followed. */
function storesTo(info: DebugInfo, scope: Scope, offset: number): boolean {
  for (const { start, end } of scope.ranges) {
    for (let address = start; address < end;) {
      const instruction = decodeInstruction((at, length) => info.elf.read(at, length), address);
      if (!instruction) return true;
      const { memory } = instruction;
      const onStack = memory?.base === Register.esp || memory?.base === Register.ebp;
      if (memory && onStack && !onlyReads(instruction)) {
        const cfa = info.callFrameAddress(address, {
          register: (index) => (index === memory.base ? SOME_ADDRESS : undefined),
          readMemory: () => new Uint8Array(),
        });
        // Without a frame address this register is not the one that parameters are reached by.
        const distance =
          cfa === undefined ? WORD : SOME_ADDRESS + memory.displacement - cfa - offset;
        if (distance >= 0 && distance < WORD) return true;
      }
      address = instruction.end;
    }
  }
  return false;
}

function onlyReads({ opcode, reg }: Instruction): boolean {
  if (opcode < 0x40 && (opcode & 6) === 2) return true; // arithmetic into a register
  if (opcode >= 0x80 && opcode <= 0x83) return reg === GROUP_CMP;
  if (opcode === 0xff) return (reg ?? 0) > 1; // all but inc and dec
  return READS.includes(opcode);
}

function sourceOf(path: string, info: DebugInfo, scope: Scope): string {
  const last = scope.ranges
    .flatMap(({ start, end }) => info.linesIn(start, end))
    .filter(({ file }) => file === scope.file)
    .reduce((most, { line }) => Math.max(most, line), 0);
  const lines = readFileSync(path, 'latin1').split(/\r\n?|\n/);
  return lines.slice((scope.line ?? 1) - 1, last).join('\n');
}

/** Errs towards yes: taking the address counts, and so does handing the name to a macro. */
export function mayAssign(source: string, name: string): boolean {
  const code = source.replace(COMMENT_OR_LITERAL, ' ');
  const itself = String.raw`(?<![\w$]|\.\s*|->\s*)${name.replaceAll('$', '\\$')}(?![\w$])`;
  const whole = String.raw`${itself}(?!\s*(?:->|\[))`;
  return [
    String.raw`(?<!\*\s*)${itself}[\s)]*(?:[-+*/%&|^]|<<|>>)?=(?!=)`,
    String.raw`${itself}[\s)]*(?:\+\+|--)`,
    String.raw`(?:\+\+|--|(?<!&)&)[\s(]*${whole}`,
    String.raw`\b(?!ASSERT\b|PANIC\b)(?:[A-Z][A-Z\d_]+|_*asm_*(?:\s+_*volatile_*)?)\s*\([^;]*${whole}`,
  ].some((pattern) => new RegExp(pattern).test(code));
}
