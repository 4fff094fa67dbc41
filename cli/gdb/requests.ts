// The packets that are answered at once, while the machine is stopped.
import { PACKET_SIZE } from './packets';
import {
  INTEGER_REGISTER_COUNT,
  readRegister,
  targetDescription,
  writeRegister,
} from './registers';
import type { Target } from './target';

const OK = 'OK';
/** GDB's way of saying that a packet is not known. */
const UNKNOWN = '';
const BAD_ANNEX = 'E00';
const BAD_ADDRESS = 'E0e';
const BAD_ARGUMENT = 'E16';

const FEATURES = `PacketSize=${PACKET_SIZE.toString(16)};qXfer:features:read+;QStartNoAckMode+;swbreak+;hwbreak+`;
/** By the type in a Z packet. */
const POINT_KINDS = ['swbreak', 'hwbreak', 'watch', 'rwatch', 'awatch'] as const;
const MAX_WATCH_BYTES = 1 << 20;

type Handler = (target: Target, ...fields: string[]) => string;

const number = (hex: string): number => parseInt(hex, 16);
/** GDB may extend the sign of a kernel address to 64 bits. */
const address = (hex: string): number => number(hex.slice(-8));

function register(target: Target, index: number): string | undefined {
  return readRegister(target.machine, index, target.atReset)?.toString('hex');
}

function setRegister(target: Target, index: number, hex: string): boolean {
  if (register(target, index) === hex.toLowerCase()) return true;
  return writeRegister(target.machine, index, Buffer.from(hex, 'hex'));
}

const readRegisters: Handler = (target) =>
  Array.from({ length: INTEGER_REGISTER_COUNT }, (_, index) => register(target, index)).join('');

const writeRegisters: Handler = (target, hex) => {
  const words = hex.match(/.{8}/g) ?? [];
  if (words.length !== INTEGER_REGISTER_COUNT) return BAD_ARGUMENT;
  return words.every((word, index) => setRegister(target, index, word)) ? OK : BAD_ARGUMENT;
};

const readMemory: Handler = ({ machine }, start, length) => {
  const bytes = machine.memory.read(address(start), Math.min(number(length), PACKET_SIZE / 2));
  return Buffer.from(bytes).toString('hex') || BAD_ADDRESS;
};

function writeMemory(encoding: 'hex' | 'latin1'): Handler {
  return ({ machine }, start, length, data) => {
    const bytes = Buffer.from(data, encoding);
    if (bytes.length !== number(length)) return BAD_ARGUMENT;
    return machine.memory.write(address(start), bytes) ? OK : BAD_ADDRESS;
  };
}

const changePoint: Handler = (target, letter, type, start, length) => {
  const kind = POINT_KINDS[number(type)];
  if (kind === 'swbreak' || kind === 'hwbreak') {
    target[letter === 'Z' ? 'addBreakpoint' : 'removeBreakpoint'](kind, address(start));
  } else {
    if (number(length) > MAX_WATCH_BYTES) return BAD_ARGUMENT;
    target.watchpointsOf(kind)[letter === 'Z' ? 'add' : 'remove'](address(start), number(length));
  }
  return OK;
};

const readDescription: Handler = (_, offset, length) => {
  const rest = targetDescription().slice(number(offset));
  return `${rest.length > number(length) ? 'm' : 'l'}${rest.slice(0, number(length))}`;
};

/** In a pattern, % stands for a number and & for bytes, both in hexadecimal. */
const HANDLERS: [pattern: string, handler: Handler][] = [
  ['g', readRegisters],
  ['G&', writeRegisters],
  ['p%', (target, index) => register(target, number(index)) ?? BAD_ARGUMENT],
  ['P%=&', (target, index, hex) => (setRegister(target, number(index), hex) ? OK : BAD_ARGUMENT)],
  ['m%,%', readMemory],
  ['M%,%:&', writeMemory('hex')],
  ['X%,%:(.*)', writeMemory('latin1')],
  ['([Zz])([0-4]),%,%', changePoint],
  ['qSupported.*', () => FEATURES],
  ['qXfer:features:read:target.xml:%,%', readDescription],
  ['qXfer:features:read:.*', () => BAD_ANNEX],
  // GDB then detaches when it quits, and the kernel runs on, as under QEMU.
  ['qAttached.*', () => '1'],
  // The processor is the one thread.
  ['qC', () => 'QC1'],
  ['qfThreadInfo', () => 'm1'],
  ['qsThreadInfo', () => 'l'],
  ['(?:H.*|T0*1)', () => OK],
  ['[GpPmMXT].*', () => BAD_ARGUMENT],
];

const PATTERNS = HANDLERS.map(([pattern]) => {
  const source = pattern.replaceAll('%', '([0-9a-fA-F]{1,16})');
  return new RegExp(`^${source.replace('&', '((?:[0-9a-fA-F]{2})*)')}$`, 's');
});

export function answer(target: Target, packet: string): string {
  for (const [index, pattern] of PATTERNS.entries()) {
    const match = pattern.exec(packet);
    if (match) return HANDLERS[index][1](target, ...match.slice(1));
  }
  return UNKNOWN;
}
