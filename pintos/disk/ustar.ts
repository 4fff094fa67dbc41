// The archive that carries files over the scratch partition (POSIX.1, pax, "ustar Interchange Format").
import { SECTOR_SIZE } from '../../emulator/disk-image';
import { DiskError } from './disk-error';
import { decodeName } from './names';
import { isZero, sectorsFor } from './sectors';

export interface ArchivedFile {
  name: string;
  bytes: Uint8Array;
}

type Field = readonly [offset: number, length: number];

const NAME: Field = [0, 100];
const MODE: Field = [100, 8];
const UID: Field = [108, 8];
const GID: Field = [116, 8];
const SIZE: Field = [124, 12];
const MTIME: Field = [136, 12];
const CHKSUM: Field = [148, 8];
const TYPEFLAG: Field = [156, 1];
const MAGIC: Field = [257, 6];
const VERSION: Field = [263, 2];
const UNAME: Field = [265, 32];
const GNAME: Field = [297, 32];

const LONGEST_NAME = 99;
/** Pintos dates every file 1 January 2006, which keeps archives repeatable. */
const FIXED_TIME = 1136102400;
const END_SECTORS = 2;
const SPACE = 0x20;

export function writeUstar(files: ArchivedFile[]): Uint8Array {
  const sectors = files.reduce((sum, file) => sum + 1 + sectorsFor(file.bytes.length), END_SECTORS);
  const archive = new Uint8Array(sectors * SECTOR_SIZE);
  let offset = 0;
  for (const file of files) {
    archive.set(headerFor(file), offset);
    archive.set(file.bytes, offset + SECTOR_SIZE);
    offset += (1 + sectorsFor(file.bytes.length)) * SECTOR_SIZE;
  }
  return archive;
}

/** Reads up to the end marker, the first fault or `limit` files, whichever comes first. */
export function readUstar(
  archive: Uint8Array,
  limit = Infinity,
): { files: ArchivedFile[]; problem?: string } {
  const files: ArchivedFile[] = [];
  for (let offset = 0; files.length < limit && offset + SECTOR_SIZE <= archive.length;) {
    const header = archive.subarray(offset, offset + SECTOR_SIZE);
    if (isZero(header)) break;
    const problem = problemIn(header);
    if (problem) return { files, problem };
    const size = readOctal(header, SIZE);
    const start = offset + SECTOR_SIZE;
    if (!(start + size <= archive.length)) return { files, problem: 'bad size' };
    files.push({
      name: decodeName(bytesOf(header, NAME)),
      bytes: archive.subarray(start, start + size),
    });
    offset = start + sectorsFor(size) * SECTOR_SIZE;
  }
  return { files };
}

function headerFor(file: ArchivedFile): Uint8Array {
  if (Buffer.byteLength(file.name) > LONGEST_NAME) {
    throw new DiskError('bad-name', `${file.name}: name too long (max ${LONGEST_NAME} characters)`);
  }
  const header = Buffer.alloc(SECTOR_SIZE);
  const text = ([offset, length]: Field, value: string): number =>
    header.write(value, offset, length);
  const octal = (field: Field, value: number): number =>
    text(field, value.toString(8).padStart(field[1] - 1, '0'));
  text(NAME, file.name);
  octal(MODE, 0o644);
  octal(UID, 0);
  octal(GID, 0);
  octal(SIZE, file.bytes.length);
  octal(MTIME, FIXED_TIME);
  text(TYPEFLAG, '0');
  text(MAGIC, 'ustar');
  text(VERSION, '00');
  text(UNAME, 'root');
  text(GNAME, 'root');
  octal(CHKSUM, checksumOf(header));
  return header;
}

function problemIn(header: Uint8Array): string | undefined {
  if (readText(header, MAGIC) !== 'ustar') return 'corrupt ustar signature';
  if (readText(header, VERSION) !== '00') return 'invalid ustar version';
  if (readOctal(header, CHKSUM) !== checksumOf(header)) return 'checksum mismatch';
  if (!['0', ''].includes(readText(header, TYPEFLAG))) return 'not a regular file';
  return undefined;
}

/** The checksum's own field counts as spaces. */
function checksumOf(header: Uint8Array): number {
  const [start, length] = CHKSUM;
  return header.reduce(
    (sum, byte, offset) => sum + (offset >= start && offset < start + length ? SPACE : byte),
    0,
  );
}

function bytesOf(header: Uint8Array, [offset, length]: Field): Uint8Array {
  return header.subarray(offset, offset + length);
}

function readText(header: Uint8Array, field: Field): string {
  return decodeName(bytesOf(header, field));
}

/** NaN if the field is not a number. */
function readOctal(header: Uint8Array, field: Field): number {
  const digits = readText(header, field).trim();
  return /^[0-7]+$/.test(digits) ? parseInt(digits, 8) : NaN;
}
