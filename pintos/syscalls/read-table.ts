import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import { type CallNumbers, isCallConstant, parseCallNumbers } from './call-numbers';
import { parsePrototype, parseWrappers } from './prototypes';
import { OPTIONAL_DECLARATIONS, STOCK_DECLARATIONS } from './stock-calls';
import { type Prototype, SyscallTable } from './syscall-table';

const MAX_SOURCE_BYTES = 256 * 1024;

/**
 * The calls of the tree at `sourceRoot`. The kernel's own numbers come first, because they are
 * what the running code was compiled with.
 */
export function readSyscallTable(sourceRoot: string | undefined, kernel?: DebugInfo): SyscallTable {
  let numbers = compiledNumbers(kernel);
  if (numbers.size === 0) numbers = parseCallNumbers(readSource(sourceRoot, 'lib/syscall-nr.h'));
  if (numbers.size === 0) {
    numbers = new Map(Object.keys(STOCK_DECLARATIONS).map((constant, index) => [constant, index]));
  }
  const wrappers = parseWrappers(readSource(sourceRoot, 'lib/user/syscall.c'));
  return new SyscallTable(
    [...numbers].map(([constant, number]) => {
      const name = constant.slice('SYS_'.length).toLowerCase();
      return { name, constant, number, ...(wrappers.get(constant) ?? usual(constant, name)) };
    }),
  );
}

function usual(constant: string, name: string): Prototype {
  const known = parsePrototype({ ...STOCK_DECLARATIONS, ...OPTIONAL_DECLARATIONS }[constant] ?? '');
  return known ?? { parameters: [], result: 'unknown', declaration: `${name}()` };
}

/** Empty while the handler uses no `SYS_` name: the compiler then leaves the enumeration out. */
function compiledNumbers(kernel: DebugInfo | undefined): CallNumbers {
  try {
    // Looking in the handler's file first spares reading all the others.
    const handler = kernel?.elf.symbols.function('syscall_handler')?.address;
    const enumerators = kernel?.enumerator('SYS_HALT', handler)?.type.enumerators ?? [];
    const calls = enumerators.filter(({ name }) => isCallConstant(name));
    return new Map(calls.map(({ name, value }) => [name, Number(value)]));
  } catch (error) {
    if (error instanceof DebugInfoError) return new Map();
    throw error;
  }
}

function readSource(root: string | undefined, name: string): string {
  if (root === undefined) return '';
  try {
    const path = join(root, name);
    const status = statSync(path);
    return status.isFile() && status.size <= MAX_SOURCE_BYTES ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}
