import type { FixName } from './fixes';

/** One message of the compiler, assembler, linker or make about a line of a file. */
export interface Problem {
  file: string;
  line: number;
  column?: number;
  severity: 'error' | 'warning';
  message: string;
}

export type FindingKind =
  | 'no-make'
  | 'no-compiler'
  | 'crlf-scripts'
  | 'duplicate-symbols'
  | 'position-independent-code'
  | 'split-segments'
  | 'mislinked-loader'
  | 'unlisted-source'
  | 'wrong-project';

/** A known reason why a tree does not build, or builds something that cannot run. */
export interface Finding {
  kind: FindingKind;
  cause: string;
  /** What to do about it by hand. */
  remedy: string;
  /** The flags that mend it without an edit. */
  fix?: FixName;
  /** The project to build instead. */
  project?: string;
}

export interface BuildResult {
  root: string;
  kernel: string;
  /** `kept`: this computer cannot build, and the existing build is used as it is. */
  outcome: 'built' | 'failed' | 'kept';
  /** Unless built, the cause and the next step. */
  message: string;
  problems: Problem[];
  /** The sources that were compiled this time. Earlier warnings about others still hold. */
  compiled: string[];
  findings: Finding[];
}
