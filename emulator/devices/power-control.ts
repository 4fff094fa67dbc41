import type { BoardStop, PortSize } from './board-host';

const BOCHS_SHUTDOWN_PORT = 0x8900;
const BOCHS_SHUTDOWN_WORD = 'Shutdown';
/** ACPI PM1a control, where Bochs, QEMU and VirtualBox put it. */
const ACPI_CONTROL_PORTS = [0xb004, 0x604, 0x4004];
const ACPI_SLEEP_ENABLE = 0x2000;
/** QEMU's isa-debug-exit: its default port, and the one that some launchers choose. */
const DEBUG_EXIT_PORTS = [0x501, 0xf4];
const RESET_CONTROL_PORT = 0xcf9;
const RESET_CPU = 0x04;
const FAST_RESET = 0x01;
const A20_ENABLED = 0x02;

export const SYSTEM_CONTROL_PORT = 0x92;

/** The ports through which one kind of Pintos or another switches the machine off or resets it. */
export class PowerControl {
  /** How many letters of the shutdown word have been written. */
  matched = 0;

  constructor(private readonly stop: (reason: BoardStop) => void) {}

  readSystemControl(): number {
    return A20_ENABLED;
  }

  /** Returns whether the port is one of these. */
  write(port: number, size: PortSize, value: number): boolean {
    if (port === BOCHS_SHUTDOWN_PORT) {
      if (this.completesShutdownWord(value)) this.stop({ kind: 'power-off', port, value });
    } else if (ACPI_CONTROL_PORTS.includes(port)) {
      if (size > 1 && value & ACPI_SLEEP_ENABLE) this.stop({ kind: 'power-off', port, value });
    } else if (DEBUG_EXIT_PORTS.includes(port)) {
      this.stop({ kind: 'power-off', port, value });
    } else if (port === RESET_CONTROL_PORT || port === SYSTEM_CONTROL_PORT) {
      const resetBit = port === RESET_CONTROL_PORT ? RESET_CPU : FAST_RESET;
      if (value & resetBit) this.stop({ kind: 'reset' });
    } else {
      return false;
    }
    return true;
  }

  private completesShutdownWord(letter: number): boolean {
    if (letter !== BOCHS_SHUTDOWN_WORD.charCodeAt(this.matched)) this.matched = 0;
    if (letter === BOCHS_SHUTDOWN_WORD.charCodeAt(this.matched)) this.matched++;
    return this.matched === BOCHS_SHUTDOWN_WORD.length;
  }
}
