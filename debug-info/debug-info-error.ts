export type DebugInfoProblem =
  'not-elf' | 'elf64' | 'wrong-machine' | 'too-large' | 'truncated' | 'corrupt' | 'unsupported';

/** A file that cannot be read. The message names the file, the cause and the next step. */
export class DebugInfoError extends Error {
  constructor(
    readonly problem: DebugInfoProblem,
    message: string,
  ) {
    super(message);
  }
}

export const REBUILD = 'Run "make clean" and build it again.';

/** `origin` says where the damage is, such as "kernel.o (.debug_line)". */
export function corrupt(origin: string, detail: string): DebugInfoError {
  return new DebugInfoError('corrupt', `${origin} is damaged: ${detail}. ${REBUILD}`);
}
