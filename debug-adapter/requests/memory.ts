import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex, isKernelAddress, PAGE_SIZE, pageStart } from '../../pintos/kernel/layout';
import { errors } from '../errors';
import { writeGuestMemory, type Frame } from '../inspection/frame';
import type { SessionState } from '../session-state';
import { addressText } from './client';
import type { Handlers } from './handlers';

const MAX_READ_BYTES = 16 << 20;
const ADDRESS_SPACE = 2 ** 32;

/** An address, and for a process that is not running, `@` and its page directory. */
export function referenceTo(state: SessionState, address: number, { entry }: Frame): string {
  const running = pageStart(state.launched().machine.registers.cr3);
  const isPlain = isKernelAddress(address) || entry.pageDirectory === running;
  return isPlain ? addressText(address) : `${addressText(address)}@${hex(entry.pageDirectory)}`;
}

export function parseReference(
  reference: string,
  offset = 0,
): { address: number; pageDirectory?: number } {
  const match = /^\s*(0x[\da-f]+|\d+)(?:@(0x[\da-f]+))?\s*$/i.exec(reference);
  if (!match || Number(match[1]) >= ADDRESS_SPACE) throw errors.badAddress(reference);
  const pageDirectory = match[2] === undefined ? undefined : Number(match[2]);
  return { address: (Number(match[1]) + offset) >>> 0, pageDirectory };
}

export function memoryRequests(state: SessionState): Handlers {
  function noteRead({
    memoryReference,
    offset = 0,
    count,
  }: DebugProtocol.ReadMemoryArguments): void {
    const shown = state.inspector?.shownMemory;
    const { start = offset, end = offset } = shown?.get(memoryReference) ?? {};
    shown?.set(memoryReference, {
      start: Math.min(start, offset),
      end: Math.max(end, offset + count),
    });
  }

  return {
    readMemory(args: DebugProtocol.ReadMemoryArguments): DebugProtocol.ReadMemoryResponse['body'] {
      const { memory } = state.launched().machine;
      const { address, pageDirectory } = parseReference(args.memoryReference, args.offset);
      // A short answer would tell the client that readable memory ends there.
      if (!(args.count <= MAX_READ_BYTES)) {
        throw errors.badArgument('count', `at most ${MAX_READ_BYTES}`);
      }
      const count = Math.max(0, Math.min(args.count, ADDRESS_SPACE - address));
      noteRead(args);
      const bytes = memory.read(address, count, pageDirectory);
      let readable = address + bytes.length;
      while (readable < address + count && memory.read(readable, 1, pageDirectory).length === 0) {
        readable = Math.min(pageStart(readable) + PAGE_SIZE, address + count);
      }
      return {
        address: addressText(address),
        data: Buffer.from(bytes).toString('base64'),
        unreadableBytes: readable - address - bytes.length,
      };
    },

    writeMemory(
      args: DebugProtocol.WriteMemoryArguments,
    ): DebugProtocol.WriteMemoryResponse['body'] {
      const inspector = state.stopped();
      const { debuggee } = inspector;
      const { address, pageDirectory } = parseReference(args.memoryReference, args.offset);
      const wanted = Buffer.from(args.data, 'base64');
      const mapped = debuggee.machine.memory.read(address, wanted.length, pageDirectory).length;
      const bytes = args.allowPartial ? wanted.subarray(0, mapped) : wanted;
      if (bytes.length > 0 && !writeGuestMemory(debuggee, address, bytes, pageDirectory)) {
        throw errors.unmapped(hex(address + mapped));
      }
      state.announceChange();
      return { offset: args.offset ?? 0, bytesWritten: bytes.length };
    },
  };
}
