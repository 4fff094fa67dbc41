import { DEFAULT_CLOCK_HZ } from '../../emulator/machine';

export const HELP = `pintos runs a Pintos kernel on the emulator of Pintos Lab.
Usage: pintos [OPTION...] -- [KERNEL-ARGUMENT...]
Example: pintos --filesys-size=2 -p ../../examples/echo -a echo -- -f -q run 'echo hi'
Ctrl-C, or Ctrl-A X, ends a run.

Files:
  -p, --put-file=FILE      Copy a host file in before the kernel's actions
  -g, --get-file=NAME      Copy a guest file out after them
  -a, --as=NAME            The name on the other side, for the last -p or -g
Disks (PART is kernel, filesys, scratch or swap):
  --PART-size=MB           An empty temporary partition (not for kernel)
  --PART=FILE              A temporary copy of FILE
  --PART-from=DISK         A temporary copy of that partition of DISK
  --disk=DISK              Use DISK in place (default: filesys.dsk, swap.dsk)
  --make-disk=DISK         Keep the boot disk as DISK
  --loader=FILE            The boot loader (default: loader.bin)
  --geometry=H,S|zip       Heads and sectors per track (default: 16,63)
  --align=bochs|full|none  Pad the disk (default), each partition, or nothing
Disks of a kernel that has os.dsk (a size makes a temporary disk):
  --os-disk=FILE           Also -0, --disk-0, --hda (default: os.dsk)
  --fs-disk=FILE|MB        Also -1, --disk-1, --hdb (default: fs.dsk)
  --scratch-disk=FILE|MB   Also -2, --disk-2, --hdc (default: scratch.dsk)
  --swap-disk=FILE|MB      Also -3, --disk-3, --hdd (default: swap.dsk)
Machine:
  -m, --memory=MB          RAM (default: 4)
  -j, --jitter=SEED        Vary the timer's interrupts, repeatably
  -r, --realtime           Let a guest second take a second, as in a terminal
  -s, --no-serial          Show the VGA screen and type on the keyboard
  -t, --terminal           The same
  --clock-rate=RATE        Instructions in a guest second (default: ${DEFAULT_CLOCK_HZ / 1e6}M)
  --no-translate           Use only the interpreter; the run is the same
Tests:
  -T, --timeout=SECONDS    End the run after that much guest time
  -k, --kill-on-failure    End the run soon after a panic or a failed test
Debugging:
  --gdb                    Wait for GDB on 127.0.0.1 (also --debug=gdb, --monitor)
  --gdb-port=PORT          Also --dport (default: $GDB_PORT, else 1234)
  --uport                  Choose the port from your user id
  --trace-syscalls=FILE    Write each system call as a line of JSON
  --diagnose=FILE          Write each fault found as a line of JSON
Accepted, with no effect:
  --qemu, --bochs, --player, --sim=NAME, --no-debug, -v, --no-vga, -w, --window, --vga
`;
