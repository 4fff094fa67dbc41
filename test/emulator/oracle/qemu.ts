import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inTemporaryFolder } from './assemble';
import { BOOT_TIME, MEMORY_MB, type Run } from './suite';

export const QEMU = 'qemu-system-i386';

export function runOnQemu(disk: Uint8Array): Run {
  return inTemporaryFolder((cwd) => {
    writeFileSync(join(cwd, 'disk'), disk);
    const options = [
      `-nodefaults -vga std -display none -no-reboot -cpu pentium2 -m ${MEMORY_MB}`,
      `-icount shift=3,sleep=off -rtc base=${BOOT_TIME},clock=vm -serial file:serial`,
      '-drive file=disk,format=raw -device isa-debug-exit,iobase=0xf4',
    ];
    const result = spawnSync(QEMU, options.join(' ').split(' '), { cwd, timeout: 300_000 });
    if (result.error) throw new Error(`${QEMU} did not run to its end: ${result.error.message}`);
    // isa-debug-exit gives an odd status. A reset, which a triple fault also is, gives 0.
    const ending = result.status === 0 ? 'reset' : 'power-off';
    return { output: readFileSync(join(cwd, 'serial')), ending };
  });
}
