import type { AddressRange } from '../address-range';
import type { ByteReader } from '../byte-reader';
import { cached } from '../collections';
import type { ElfFile } from '../elf/elf-file';

const DEBUG_FRAME_CIE_ID = 0xffffffff;
const DW_EH_PE = {
  absptr: 0x00,
  uleb128: 0x01,
  udata2: 0x02,
  udata4: 0x03,
  sleb128: 0x09,
  sdata2: 0x0a,
  sdata4: 0x0b,
  pcrel: 0x10,
} as const;
const FORMAT_MASK = 0x0f;
const BASE_MASK = 0x70;

/** A Common Information Entry: what many functions share. */
export interface CommonInformation {
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly returnAddressRegister: number;
  readonly hasAugmentationData: boolean;
  readonly pointerEncoding: number;
  readonly instructions: ByteReader;
}

/** A Frame Description Entry: how to unwind one function. */
export interface FrameDescription extends AddressRange {
  readonly common: CommonInformation;
  readonly instructions: ByteReader;
}

/** Lists .debug_frame (DWARF 5, 6.4.1), or .eh_frame, which differs in how it writes addresses. */
export function readFrameDescriptions(
  elf: ElfFile,
  name: '.debug_frame' | '.eh_frame',
): FrameDescription[] {
  const isEh = name === '.eh_frame';
  const section = elf.reader(name);
  const sectionAddress = elf.section(name)?.address ?? 0;
  const commons = new Map<number, CommonInformation>();
  const descriptions: FrameDescription[] = [];
  while (section.offset + 4 <= section.end) {
    const record = section.record();
    if (record.atEnd) continue;
    const idOffset = record.offset;
    const id = record.u32();
    if (id === (isEh ? 0 : DEBUG_FRAME_CIE_ID)) continue;

    const commonOffset = isEh ? idOffset - id : id;
    const common = cached(commons, commonOffset, () => readCommon(section.at(commonOffset)));
    const isRelative = (common.pointerEncoding & BASE_MASK) === DW_EH_PE.pcrel;
    const base = isRelative ? sectionAddress + record.offset : 0;
    const start = (base + readEncoded(record, common.pointerEncoding)) >>> 0;
    const end = start + readEncoded(record, common.pointerEncoding);
    if (common.hasAugmentationData) record.skip(record.uleb());
    if (elf.containsCode(start)) descriptions.push({ start, end, common, instructions: record });
  }
  return descriptions;
}

function readCommon(section: ByteReader): CommonInformation {
  const record = section.record();
  record.skip(4); // CIE_id
  const version = record.u8();
  const augmentation = record.string();
  if (version >= 4) record.skip(2); // address_size, segment_selector_size
  const codeAlignment = record.uleb();
  const dataAlignment = record.sleb();
  const returnAddressRegister = version === 1 ? record.u8() : record.uleb();
  const hasAugmentationData = augmentation.startsWith('z');
  let pointerEncoding: number = DW_EH_PE.absptr;
  if (hasAugmentationData) {
    const data = record.split(record.uleb());
    for (const letter of augmentation) {
      if (letter === 'R') pointerEncoding = data.u8();
      if (letter === 'L') data.skip(1);
      if (letter === 'P') readEncoded(data, data.u8());
    }
  }
  return {
    codeAlignment,
    dataAlignment,
    returnAddressRegister,
    hasAugmentationData,
    pointerEncoding,
    instructions: record,
  };
}

function readEncoded(reader: ByteReader, encoding: number): number {
  switch (encoding & FORMAT_MASK) {
    case DW_EH_PE.absptr:
    case DW_EH_PE.udata4:
      return reader.u32();
    case DW_EH_PE.sdata4:
      return reader.s32();
    case DW_EH_PE.udata2:
      return reader.u16();
    case DW_EH_PE.sdata2:
      return reader.s16();
    case DW_EH_PE.uleb128:
      return reader.uleb();
    case DW_EH_PE.sleb128:
      return reader.sleb();
    default:
      throw reader.error('an address has an unknown encoding');
  }
}
