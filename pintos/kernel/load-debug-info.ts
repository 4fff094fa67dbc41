import { readFileSync, statSync } from 'node:fs';
import { DebugInfo } from '../../debug-info/debug-info';
import { ElfFile, MAX_ELF_BYTES } from '../../debug-info/elf/elf-file';
import { UserError } from '../user-error';

export function loadDebugInfo(path: string): DebugInfo {
  if (statSync(path).size > MAX_ELF_BYTES) {
    throw new UserError(
      `${path} is larger than ${MAX_ELF_BYTES >> 20} MB, which no Pintos executable is; check that it is the file you meant.`,
    );
  }
  return new DebugInfo(new ElfFile(readFileSync(path), path));
}
