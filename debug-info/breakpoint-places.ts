import type { DebugInfo } from './debug-info';
import type { Scope } from './dwarf/scope';
import type { LineRow } from './line-table';

export interface LineBreakpoint {
  /** The line asked for, or the next one that has code. */
  readonly line: number;
  readonly addresses: number[];
}

/** The row where a function's own work begins, and its parameters can be read. */
export function firstStatementOf(info: DebugInfo, owner: Scope): LineRow | undefined {
  const { entry } = owner;
  const end = owner.ranges.find((range) => range.start <= entry && entry < range.end)?.end ?? entry;
  const rows = info.lines.dwarfTableAt(entry)?.rowsIn(entry, end) ?? [];
  const [opening, ...rest] = rows.filter((row) => row.isStatement);
  // GCC marks no prologue, but gives it the line of the opening brace.
  return (
    rows.find((row) => row.prologueEnd) ??
    rest.find((row) => row.line !== opening.line || row.file !== opening.file) ??
    rest.at(0)
  );
}

export function placeOnLine(
  info: DebugInfo,
  file: string,
  wanted: number,
): LineBreakpoint | undefined {
  const candidates = info.lines.statementsOf(file).filter((row) => row.line >= wanted);
  if (candidates.length === 0) return undefined;
  const line = candidates.reduce((least, row) => Math.min(least, row.line), Infinity);

  // A line has many rows; stopping at each would stop several times in one pass.
  const firstRows = new Map<unknown, LineRow>();
  for (const row of candidates.filter((candidate) => candidate.line === line)) {
    const copy = functionOwning(info, row) ?? info.elf.symbols.containing(row.address);
    if (!firstRows.has(copy)) firstRows.set(copy, pastPrologue(info, row));
  }
  const rows = [...firstRows.values()];
  return {
    line: rows[0].file === file ? rows[0].line : line,
    addresses: [...new Set(rows.map((row) => row.address))],
  };
}

export function placeOnFunction(info: DebugInfo, name: string): number[] {
  const { symbols } = info.elf;
  // The compiler may split off the rest of a function, which its first part then calls.
  const isSplitOff = (scope: Scope): boolean =>
    scope.kind === 'function' && /\.part\.\d/.test(symbols.containing(scope.entry)?.name ?? '');
  const scopes = info.functionsNamed(name);
  const starts = scopes.every(isSplitOff) ? scopes : scopes.filter((scope) => !isSplitOff(scope));
  const described = starts.map((scope) =>
    scope.kind === 'inlined' ? scope.entry : info.afterPrologue(scope.entry),
  );
  const undescribed = symbols
    .named(name)
    .filter(({ kind, address }) => kind !== 'object' && info.elf.containsCode(address))
    .filter(({ address }) => !scopes.some((scope) => scope.entry === address))
    .map(({ address }) => info.afterPrologue(address));
  return [...new Set([...described, ...undescribed])];
}

/** The row of a call can sit on the first instruction of the code inlined for it. */
function functionOwning(info: DebugInfo, { address, file, line }: LineRow): Scope | undefined {
  return info.scopesAt(address).findLast((scope) => {
    if (scope.kind !== 'inlined') return scope.kind === 'function';
    const call = scope.callPosition;
    const isCall = call.file === file && call.line === line;
    return !isCall && scope.file === file && (scope.line ?? 0) <= line;
  });
}

function pastPrologue(info: DebugInfo, row: LineRow): LineRow {
  const owner = info.functionAt(row.address);
  const first = owner?.entry === row.address ? firstStatementOf(info, owner) : undefined;
  if (!first) return row;
  return first.address > row.address || first.line > row.line ? first : row;
}
