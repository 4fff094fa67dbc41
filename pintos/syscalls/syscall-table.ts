export type ParameterKind =
  'int' | 'unsigned' | 'bool' | 'string' | 'in-buffer' | 'out-buffer' | 'pointer';

export interface SyscallParameter {
  name: string;
  kind: ParameterKind;
}

export type ResultKind = 'void' | 'int' | 'unsigned' | 'bool' | 'pointer' | 'unknown';

/** What a call takes and gives, as its wrapper declares it. */
export interface Prototype {
  parameters: SyscallParameter[];
  result: ResultKind;
  /** For example `int write(int fd, const void *buffer, unsigned size)`. */
  declaration: string;
}

export interface SyscallSignature extends Prototype {
  /** For example `write`. */
  name: string;
  /** For example `SYS_WRITE`. */
  constant: string;
  number: number;
}

export function isPointerKind(kind: ParameterKind): boolean {
  return kind !== 'int' && kind !== 'unsigned' && kind !== 'bool';
}

/** The system calls of one tree. */
export class SyscallTable {
  private readonly numbered = new Map<number, SyscallSignature>();

  constructor(readonly calls: SyscallSignature[]) {
    for (const call of calls) {
      if (!this.numbered.has(call.number)) this.numbered.set(call.number, call);
    }
  }

  byNumber(number: number): SyscallSignature | undefined {
    return this.numbered.get(number);
  }

  /** Takes `write` or `SYS_WRITE`. */
  byName(name: string): SyscallSignature | undefined {
    return this.calls.find((call) => call.name === name || call.constant === name);
  }
}
