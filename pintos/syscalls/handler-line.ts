import { readFileSync } from 'node:fs';

/** The line where the kernel's syscall.c deals with a call, or else that of the handler itself. */
export function findHandlerLine(file: string, callName: string): number | undefined {
  let lines: string[];
  try {
    lines = readFileSync(file, 'latin1').split('\n');
  } catch {
    return undefined;
  }
  const constant = `SYS_${callName.toUpperCase().replace(/\W/g, '')}\\b`;
  return [`^\\s*case\\s+${constant}`, constant, '\\bsyscall_handler\\s*\\([^;]*$']
    .map((pattern) => new RegExp(pattern))
    .map((pattern) => lines.findIndex((text) => pattern.test(text)) + 1)
    .find((line) => line > 0);
}
