import { AX, BX, CX, DI, DX, type BiosCall } from './call';

const EXTENDED_MEMORY_SIZE = 0x88;
const LARGE_MEMORY_SIZE = 0xe801;
const MEMORY_MAP = 0xe820;
const ENABLE_A20 = 0x2401;
const NOT_SUPPORTED = 0x86;

const KB = 1024;
const MB = 1024 * KB;
const SMAP = 0x534d4150;
const MAP_ENTRY_SIZE = 20;
const MAP_USABLE = 1;

export const CONVENTIONAL_KB = 639;
/**
 * QEMU's BIOS keeps the top of RAM for itself. We do too, so that Pintos gets the same number of
 * pages and runs out of them at the same point.
 */
const RESERVED_AT_TOP = 128 * KB;

/** Interrupt 15h. */
export function systemServices(call: BiosCall): void {
  const extended = Math.max(0, call.host.memoryBytes - RESERVED_AT_TOP - MB);
  let supported = true;
  if (call.ah === EXTENDED_MEMORY_SIZE) call.setWord(AX, Math.min(extended, 63 * MB) / KB);
  else if (call.word(AX) === LARGE_MEMORY_SIZE) reportLargeSize(call, extended);
  else if (call.word(AX) === MEMORY_MAP) supported = reportMapEntry(call, extended);
  else if (call.word(AX) === ENABLE_A20) call.ah = 0;
  else supported = false;
  if (!supported) call.ah = NOT_SUPPORTED;
  call.setCarry(!supported);
}

function reportLargeSize(call: BiosCall, extended: number): void {
  const below16 = Math.min(extended, 15 * MB);
  for (const register of [AX, CX]) call.setWord(register, below16 / KB);
  for (const register of [BX, DX]) call.setWord(register, (extended - below16) / (64 * KB));
}

function reportMapEntry(call: BiosCall, extended: number): boolean {
  const { cpu } = call.host;
  const ranges = [
    { base: 0, length: CONVENTIONAL_KB * KB },
    { base: MB, length: extended },
  ];
  const index = cpu.general(BX);
  if (cpu.general(DX) !== SMAP || index >= ranges.length) return false;
  const entry = new DataView(new ArrayBuffer(MAP_ENTRY_SIZE));
  entry.setUint32(0, ranges[index].base, true);
  entry.setUint32(8, ranges[index].length, true);
  entry.setUint32(16, MAP_USABLE, true);
  call.write(cpu.es, call.word(DI), new Uint8Array(entry.buffer));
  cpu.setGeneral(AX, SMAP);
  cpu.setGeneral(BX, (index + 1) % ranges.length);
  cpu.setGeneral(CX, MAP_ENTRY_SIZE);
  return true;
}
