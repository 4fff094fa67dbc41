import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import type { DebugInfo } from '../../../debug-info/debug-info';
import { baseName } from '../../../debug-info/recorded-path';

function run(tool: string, args: string[], input?: string): string {
  return execFileSync(tool, args, { encoding: 'utf8', maxBuffer: 1 << 28, input, stdio: 'pipe' });
}

/** Checks every DWARF line row against readelf, and returns how many there are. */
export function compareRowsWithReadelf(path: string, info: DebugInfo): number {
  const listing = run('readelf', ['--debug-dump=decodedline', '--wide', path]);
  const theirs = [...listing.matchAll(/^(\S+) +(\d+) +(0x[\da-f]+|0)(?: +\d+)?( +x)? *$/gm)]
    .filter(([, , , address]) => info.elf.containsCode(Number(address)))
    .map(([, file, line, address, x]) => `${baseName(file)}:${line} ${Number(address)} ${!!x}`);
  const ours = info.dwarf.units
    .flatMap((unit) => unit.lineProgram?.table.sequences ?? [])
    .flatMap(({ rows }) => rows)
    .filter(({ address }) => info.elf.containsCode(address))
    .map((row) => `${baseName(row.file)}:${row.line} ${row.address} ${row.isStatement}`);
  assert.deepEqual(ours, theirs);
  return ours.length;
}

/** Checks the line of every assembly instruction against objdump, and returns their number. */
export function compareStabsWithObjdump(path: string, info: DebugInfo): number {
  const listing = run('objdump', ['--debugging', path]);
  const listed = listing.matchAll(/\/\* file (.*) line (\d+) addr (0x[\da-f]+) \*\//g);
  const theirs = new Map(
    [...listed].map(([, file, line, address]) => [Number(address), `${baseName(file)}:${line}`]),
  );
  const ours = info.lines.stabs.rows.map(({ address }) => {
    const { file, line } = info.lineAt(address)!;
    return [address, `${baseName(file)}:${line}`] as const;
  });
  assert.deepEqual(new Map(ours), theirs);
  return theirs.size;
}

/** Checks the functions and inlined calls at every line row, and returns how many rows there are. */
export function compareFunctionsWithAddr2line(path: string, info: DebugInfo): number {
  const rows = info.dwarf.units.flatMap((unit) => unit.lineProgram?.table.rows ?? []);
  const addresses = [...new Set(rows.map(({ address }) => address))].filter((address) =>
    info.functionAt(address),
  );
  const input = addresses.map((address) => `${address.toString(16)}\n`).join('');
  const theirs = run('addr2line', ['-afi', '-e', path], input)
    .split(/^0x[\da-f]+\n/m)
    .slice(1)
    .map((answer) =>
      answer
        .trim()
        .split('\n')
        .filter((_, index) => index % 2 === 0)
        .join(' < '),
    );
  const ours = addresses.map((address) =>
    info
      .framesAt(address)
      .map(({ name }) => name)
      .join(' < '),
  );
  assert.deepEqual(ours, theirs);
  return addresses.length;
}
