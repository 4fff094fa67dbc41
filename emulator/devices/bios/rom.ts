import type { BoardHost } from '../board-host';

export const FIRST_SERVICE_VECTOR = 0x10;
export const SERVICE_COUNT = 0x0b;
/** The ROM's stub for each service writes to a port of its own. A PC has nothing at these. */
export const FIRST_SERVICE_PORT = 0x50;
export const MASTER_VECTORS = 0x08;
export const SLAVE_VECTORS = 0x70;

const ROM_SEGMENT = 0xf000;
const [PUSH_AX, POP_AX, MOV_AL, OUT_AL, IRET] = [0x50, 0x58, 0xb0, 0xe6, 0xcf];
const [MASTER_PIC, SLAVE_PIC, END_OF_INTERRUPT] = [0x20, 0xa0, 0x20];

/** Writes the real-mode interrupt handlers, and the vector table that points at them. */
export function installRom(host: Pick<BoardHost, 'writePhysical'>): void {
  const code = [IRET];
  const table = new Uint32Array(256).fill(ROM_SEGMENT * 0x10000);
  const handle = (vector: number, count: number, handler: number[]): void => {
    table.fill(ROM_SEGMENT * 0x10000 + code.length, vector, vector + count);
    code.push(...handler, IRET);
  };
  const loadEoi = [PUSH_AX, MOV_AL, END_OF_INTERRUPT];
  handle(MASTER_VECTORS, 8, [...loadEoi, OUT_AL, MASTER_PIC, POP_AX]);
  handle(SLAVE_VECTORS, 8, [...loadEoi, OUT_AL, SLAVE_PIC, OUT_AL, MASTER_PIC, POP_AX]);
  for (let service = 0; service < SERVICE_COUNT; service++) {
    handle(FIRST_SERVICE_VECTOR + service, 1, [OUT_AL, FIRST_SERVICE_PORT + service]);
  }
  host.writePhysical(0, new Uint8Array(table.buffer));
  host.writePhysical(ROM_SEGMENT * 16, Uint8Array.from(code));
}
