import { join, relative, resolve } from 'node:path';
import { loadDebugInfo } from '../kernel/load-debug-info';
import { SourcePaths } from '../kernel/source-paths';

/** For each local source file, whether each of its lines with code has run. */
export type LineCoverage = Map<string, Map<number, boolean>>;

/** Gathers what the emulator saw run, so the kernel needs no instrumented build. */
export class KernelCoverage {
  private readonly executed = new Map<number, number>();

  constructor(private readonly buildFolder: string) {}

  add(executed: Map<number, number>): void {
    for (const [address, length] of executed) {
      this.executed.set(address, Math.max(length, this.executed.get(address) ?? 0));
    }
  }

  /** The tests that are compiled into the kernel are left out. */
  lines(): LineCoverage {
    const root = resolve(this.buildFolder, '..', '..');
    const info = loadDebugInfo(join(this.buildFolder, 'kernel.o'));
    const paths = new SourcePaths([root]);
    const ran = new Set<number>();
    for (const [start, length] of this.executed) {
      for (let at = 0; at < length; at++) ran.add(start + at);
    }
    const coverage: LineCoverage = new Map();
    for (const { address, size } of info.elf.sections.filter((section) => section.executable)) {
      for (const row of info.linesIn(address, address + size)) {
        const file = paths.toLocal(row.file);
        if (!file?.endsWith('.c') || row.line === 0 || /^tests\b/.test(relative(root, file)))
          continue;
        const lines = coverage.get(file) ?? new Map<number, boolean>();
        coverage.set(file, lines.set(row.line, lines.get(row.line) || ran.has(row.address)));
      }
    }
    return coverage;
  }
}

/** In the tracefile format that lcov and grading tools read. */
export function formatLcov(coverage: LineCoverage): string {
  return [...coverage]
    .map(([file, lines]) => {
      const records = [...lines]
        .sort(([a], [b]) => a - b)
        .map(([line, ran]) => `DA:${line},${Number(ran)}\n`);
      return `SF:${file}\n${records.join('')}end_of_record\n`;
    })
    .join('');
}
