// Boots a disk image in v86, with the serial port on standard output.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import process from 'node:process';
import { V86 } from 'v86';

const [disk, bios] = process.argv.slice(2);
const emulator = new V86({
  wasm_path: createRequire(import.meta.url).resolve('v86/build/v86.wasm'),
  bios: { url: join(bios, 'bios.bin') },
  vga_bios: { url: join(bios, 'vgabios-stdvga.bin') },
  hda: { url: disk },
  memory_size: 16 << 20,
  autostart: true,
});
emulator.add_listener('serial0-output-byte', (byte) => process.stdout.write(Uint8Array.of(byte)));
