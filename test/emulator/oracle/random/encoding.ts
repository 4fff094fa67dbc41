export const [EAX, ECX, EDX, EBX, ESP, EBP, ESI, EDI] = [0, 1, 2, 3, 4, 5, 6, 7];

export function dword(value: number): number[] {
  return [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff);
}

// None of these changes a flag, so they can stand between a producer and its consumer.

export function move(register: number, value: number): number[] {
  return [0xb8 + register, ...dword(value)];
}

export function store(address: number, value: number): number[] {
  return [0xc7, 0x05, ...dword(address), ...dword(value)];
}

export function extendByte(register: number, byteRegister: number, signed = false): number[] {
  return [0x0f, signed ? 0xbe : 0xb6, 0xc0 | (register << 3) | byteRegister];
}

export function setFlags(flags: number): number[] {
  return [0x68, ...dword(flags), 0x9d];
}
