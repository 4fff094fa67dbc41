import type { DebugInfo } from '../../debug-info/debug-info';
import { hex } from '../kernel/layout';
import type { SourcePaths } from '../kernel/source-paths';
import type { StackEntry } from '../kernel/stack';
import type { Diagnosis, ReportFrame } from './diagnosis';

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

/** Names each file as this machine knows it, where it can be found. */
export function withLocalFiles(diagnosis: Diagnosis, paths: SourcePaths): Diagnosis {
  const local = (stack: ReportFrame[]): ReportFrame[] =>
    stack.map((frame) => ({
      ...frame,
      file: frame.file && (paths.toLocal(frame.file) ?? frame.file),
    }));
  const { kind, message, stack, related, position } = diagnosis;
  return {
    kind,
    message,
    stack: local(stack),
    related: related.map(({ label, stack }) => ({ label, stack: local(stack) })),
    position,
  };
}
