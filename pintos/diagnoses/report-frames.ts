import type { DebugInfo } from '../../debug-info/debug-info';
import { hex } from '../kernel/layout';
import type { StackEntry } from '../kernel/stack';
import type { ReportFrame } from './diagnosis';

export function framesOfStack(stack: StackEntry[]): ReportFrame[] {
  return stack
    .filter((entry) => entry.kind === 'code')
    .map(({ name, source }) => ({
      function: name,
      file: source?.file ?? null,
      line: source?.line ?? null,
    }));
}

export function framesOfAddresses(info: DebugInfo, addresses: readonly number[]): ReportFrame[] {
  return addresses.flatMap((address) =>
    info.framesAt(address).map(({ name, file, line }) => ({
      function: name ?? hex(address),
      file: file ?? null,
      line: line ?? null,
    })),
  );
}
