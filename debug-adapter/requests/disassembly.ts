import type { DebugProtocol } from '@vscode/debugprotocol';
import { errors } from '../errors';
import { Disassembler, type Instruction } from '../inspection/disassembler';
import type { SessionState } from '../session-state';
import { addressText } from './client';
import type { Handlers } from './handlers';
import { parseReference } from './memory';

const MAX_INSTRUCTIONS = 10_000;

export function disassemblyRequests(state: SessionState): Handlers {
  function toProtocol(instruction: Instruction): DebugProtocol.DisassembledInstruction {
    const { address, bytes, text, module } = instruction;
    const symbol = module?.elf.symbols.containing(address);
    const row = module?.lineAt(address);
    const location = state.client.source(row && state.launched().paths.toLocal(row.file));
    return {
      // Clients know -1 as "no address".
      address: address === address >>> 0 ? addressText(address) : '-1',
      instruction: text,
      instructionBytes: Buffer.from(bytes)
        .toString('hex')
        .replace(/..(?!$)/g, '$& '),
      symbol: symbol?.name,
      location,
      line: location && state.client.line(row?.line),
      presentationHint: bytes.length === 0 ? 'invalid' : undefined,
    };
  }

  return {
    disassemble(
      args: DebugProtocol.DisassembleArguments,
    ): DebugProtocol.DisassembleResponse['body'] {
      const { kernel, machine } = state.launched();
      const { instructionOffset = 0, instructionCount } = args;
      if (!(Math.abs(instructionOffset) + instructionCount <= MAX_INSTRUCTIONS)) {
        throw errors.badArgument(
          'instructionCount',
          `at most ${MAX_INSTRUCTIONS}, with its offset`,
        );
      }
      const { address, pageDirectory } = parseReference(args.memoryReference, args.offset);
      const space = pageDirectory ?? state.inspector?.selected?.entry.pageDirectory;
      const disassembler = new Disassembler(kernel, space ?? machine.registers.cr3);
      return {
        instructions: disassembler
          .list(address, instructionOffset, instructionCount)
          .map(toProtocol),
      };
    },
  };
}
