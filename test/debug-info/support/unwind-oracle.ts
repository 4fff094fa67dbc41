import { CALLEE_SAVED, EIP, ESP } from '../../../debug-info/activation';
import type { DebugInfo } from '../../../debug-info/debug-info';
import { rulesAt } from '../../../debug-info/dwarf/call-frame-rules';
import { readFrameDescriptions } from '../../../debug-info/dwarf/debug-frame';
import { CodeAnalysis } from '../../../debug-info/unwind/code-analysis';

/**
 * Compares the rules derived from code with the compiler's own table, at every byte where both
 * count from the same register. `unreached` is padding, and code after calls that never return.
 */
export function compareAnalysisWithTable(info: DebugInfo) {
  const analysis = new CodeAnalysis(info.elf, (address) => info.codeAt(address));
  const result = { compared: 0, unreached: 0, differences: [] as string[] };
  for (const description of readFrameDescriptions(info.elf, '.eh_frame')) {
    if (analysis.hasInlineAssembly(description.start)) continue;
    for (let pc = description.start; pc < description.end; pc++) {
      const [theirs, ours] = [rulesAt(description, pc), analysis.rulesAt(pc)];
      if (!ours) result.unreached++;
      if (!ours || theirs.cfa.expression || theirs.cfa.register !== ours.cfa.register) continue;
      result.compared++;
      // A table may go on naming a slot that has been popped; clang names them only after the last push.
      const isLive = (offset: number) => ours.cfa.register !== ESP || offset >= -ours.cfa.offset;
      const wrong = [...CALLEE_SAVED, EIP].some((register) => {
        const [rule, own] = [theirs.registers[register], ours.registers[register]];
        return rule?.kind === 'offset' && own?.kind === 'offset'
          ? rule.offset !== own.offset
          : rule?.kind === 'offset' && ours.cfa.register === ESP && isLive(rule.offset);
      });
      if (wrong || theirs.cfa.offset !== ours.cfa.offset) {
        result.differences.push(`${info.framesAt(pc).at(-1)!.name} at ${pc.toString(16)}`);
      }
    }
  }
  return result;
}
