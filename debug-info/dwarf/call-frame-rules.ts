import { EIP } from '../activation';
import type { ByteReader } from '../byte-reader';
import type { FrameDescription } from './debug-frame';

const DW_CFA = {
  nop: 0x00,
  set_loc: 0x01,
  advance_loc1: 0x02,
  advance_loc2: 0x03,
  advance_loc4: 0x04,
  offset_extended: 0x05,
  restore_extended: 0x06,
  undefined: 0x07,
  same_value: 0x08,
  register: 0x09,
  remember_state: 0x0a,
  restore_state: 0x0b,
  def_cfa: 0x0c,
  def_cfa_register: 0x0d,
  def_cfa_offset: 0x0e,
  def_cfa_expression: 0x0f,
  expression: 0x10,
  offset_extended_sf: 0x11,
  def_cfa_sf: 0x12,
  def_cfa_offset_sf: 0x13,
  val_offset: 0x14,
  val_offset_sf: 0x15,
  val_expression: 0x16,
  GNU_args_size: 0x2e,
  // These three keep an operand in their low six bits.
  advance_loc: 0x40,
  offset: 0x80,
  restore: 0xc0,
} as const;
const OPERAND_MASK = 0x3f;

/** Where the caller's value of a register is. Offsets count from the canonical frame address. */
export type RegisterRule =
  | { readonly kind: 'undefined' }
  | { readonly kind: 'offset' | 'value-offset'; readonly offset: number }
  | { readonly kind: 'register'; readonly register: number }
  | { readonly kind: 'register-offset'; readonly register: number; readonly offset: number }
  | { readonly kind: 'expression' | 'value-expression'; readonly expression: Uint8Array };

export interface FrameRules {
  /** The canonical frame address is a register plus an offset, unless there is an expression. */
  cfa: {
    readonly register: number;
    readonly offset: number;
    /** It is stored at that address. */
    readonly indirect?: boolean;
    readonly expression?: Uint8Array;
  };
  registers: (RegisterRule | undefined)[];
}

/** Runs call frame instructions (DWARF 5, 6.4.2) up to the row for `pc`. */
export function rulesAt(description: FrameDescription, pc: number): FrameRules {
  const empty = { cfa: { register: -1, offset: 0 }, registers: [] };
  const initial = run(description, description.common.instructions, empty, Infinity);
  return run(description, description.instructions, initial, pc);
}

function run(
  { common, start }: FrameDescription,
  instructions: ByteReader,
  initial: FrameRules,
  pc: number,
): FrameRules {
  const code = instructions.at(instructions.offset);
  const remembered: FrameRules[] = [];
  let { cfa } = initial;
  let registers = [...initial.registers];
  let address = start;
  const set = (register: number, rule: RegisterRule | undefined): void => {
    if (register <= EIP) registers[register] = rule;
  };
  const factored = (signed: boolean): number =>
    (signed ? code.sleb() : code.uleb()) * common.dataAlignment;

  while (!code.atEnd && address <= pc) {
    const byte = code.u8();
    const operand = byte & OPERAND_MASK;
    const opcode = byte > OPERAND_MASK ? byte - operand : byte;
    switch (opcode) {
      case DW_CFA.nop:
        break;
      case DW_CFA.set_loc:
        address = code.u32();
        break;
      case DW_CFA.advance_loc:
        address += operand * common.codeAlignment;
        break;
      case DW_CFA.advance_loc1:
        address += code.u8() * common.codeAlignment;
        break;
      case DW_CFA.advance_loc2:
        address += code.u16() * common.codeAlignment;
        break;
      case DW_CFA.advance_loc4:
        address += code.u32() * common.codeAlignment;
        break;
      case DW_CFA.offset:
        set(operand, { kind: 'offset', offset: factored(false) });
        break;
      case DW_CFA.offset_extended:
      case DW_CFA.offset_extended_sf:
        set(code.uleb(), { kind: 'offset', offset: factored(opcode !== DW_CFA.offset_extended) });
        break;
      case DW_CFA.val_offset:
      case DW_CFA.val_offset_sf:
        set(code.uleb(), { kind: 'value-offset', offset: factored(opcode !== DW_CFA.val_offset) });
        break;
      case DW_CFA.restore:
      case DW_CFA.restore_extended: {
        const register = opcode === DW_CFA.restore ? operand : code.uleb();
        set(register, initial.registers[register]);
        break;
      }
      case DW_CFA.undefined:
        set(code.uleb(), { kind: 'undefined' });
        break;
      case DW_CFA.same_value: {
        const register = code.uleb();
        set(register, { kind: 'register', register });
        break;
      }
      case DW_CFA.register:
        set(code.uleb(), { kind: 'register', register: code.uleb() });
        break;
      case DW_CFA.expression:
      case DW_CFA.val_expression: {
        const kind = opcode === DW_CFA.expression ? 'expression' : 'value-expression';
        set(code.uleb(), { kind, expression: code.bytes(code.uleb()) });
        break;
      }
      case DW_CFA.remember_state:
        remembered.push({ cfa, registers: [...registers] });
        break;
      case DW_CFA.restore_state:
        ({ cfa, registers } = remembered.pop() ?? { cfa, registers });
        break;
      case DW_CFA.def_cfa:
        cfa = { register: code.uleb(), offset: code.uleb() };
        break;
      case DW_CFA.def_cfa_sf:
        cfa = { register: code.uleb(), offset: factored(true) };
        break;
      case DW_CFA.def_cfa_register:
        cfa = { register: code.uleb(), offset: cfa.offset };
        break;
      case DW_CFA.def_cfa_offset:
        cfa = { ...cfa, offset: code.uleb() };
        break;
      case DW_CFA.def_cfa_offset_sf:
        cfa = { ...cfa, offset: factored(true) };
        break;
      case DW_CFA.def_cfa_expression:
        cfa = { ...cfa, expression: code.bytes(code.uleb()) };
        break;
      case DW_CFA.GNU_args_size:
        code.uleb();
        break;
      default:
        throw code.error(`an unwind table has the unknown instruction 0x${byte.toString(16)}`);
    }
  }
  return { cfa, registers };
}
