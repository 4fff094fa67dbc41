import { SECTOR_SIZE, type DiskImage } from '../../disk-image';
import { HEADS, SECTORS_PER_TRACK } from '../ide/identify';
import { AX, BX, CX, DX, SI, type BiosCall } from './call';

const RESET = 0x00;
const READ_SECTORS = 0x02;
const CHECK_EXTENSIONS = 0x41;
const EXTENDED_READ = 0x42;

const SUCCESS = 0x00;
const INVALID_PARAMETER = 0x01;
const READ_ERROR = 0x0c;

const FIRST_HARD_DISK = 0x80;
const PACKET_SIZE = 16;
const MAX_SECTORS = 128;
const EXTENSIONS_SIGNATURE = 0xaa55;
const EXTENSIONS_VERSION = 0x30;
const PACKET_CALLS_SUPPORTED = 0x0001;

/** Interrupt 13h. Drives are numbered from 80h in the order of the disks that are present. */
export function diskServices(call: BiosCall): void {
  const disk = call.host.disks.filter(Boolean)[call.low(DX) - FIRST_HARD_DISK];
  if (disk && call.ah === CHECK_EXTENSIONS) {
    call.setWord(BX, EXTENSIONS_SIGNATURE);
    call.setWord(CX, PACKET_CALLS_SUPPORTED);
    call.ah = EXTENSIONS_VERSION;
    call.setCarry(false);
    return;
  }
  call.ah = disk ? serve(call, disk) : INVALID_PARAMETER;
  call.setCarry(call.ah !== SUCCESS);
}

function serve(call: BiosCall, disk: DiskImage): number {
  switch (call.ah) {
    case RESET:
      return SUCCESS;
    case READ_SECTORS: {
      const cylinder = (call.word(CX) >> 8) | ((call.low(CX) & 0xc0) << 2);
      const track = cylinder * HEADS + (call.word(DX) >> 8);
      const first = track * SECTORS_PER_TRACK + (call.low(CX) & 0x3f) - 1;
      return load(call, disk, first, call.low(AX), call.host.cpu.es * 16 + call.word(BX));
    }
    case EXTENDED_READ: {
      const packet = call.read(call.host.cpu.ds, call.word(SI), PACKET_SIZE);
      const first = Number(packet.getBigUint64(8, true));
      const address = packet.getUint16(6, true) * 16 + packet.getUint16(4, true);
      return load(call, disk, first, packet.getUint16(2, true), address);
    }
    default:
      return INVALID_PARAMETER;
  }
}

function load(call: BiosCall, disk: DiskImage, first: number, count: number, to: number): number {
  if (first < 0 || count > MAX_SECTORS) return INVALID_PARAMETER;
  if (first + count > disk.sectorCount) return READ_ERROR;
  const sector = new Uint8Array(SECTOR_SIZE);
  for (let index = 0; index < count; index++) {
    disk.read(first + index, sector);
    call.write(0, to + index * SECTOR_SIZE, sector);
  }
  return SUCCESS;
}
