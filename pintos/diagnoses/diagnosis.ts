export const DIAGNOSIS_KINDS = [
  'panic',
  'kernel-page-fault',
  'triple-fault',
  'kernel-stack-overflow',
  'use-after-free',
  'double-free',
  'heap-overflow',
  'leak',
  'deadlock',
  'stuck',
  'unset-syscall-result',
  'bad-user-stack',
  'exit-returned',
  'unasked-power-off',
] as const;

export type DiagnosisKind = (typeof DIAGNOSIS_KINDS)[number];

/**
 * A debugger may also stop on these two. A kernel's other exceptions end in a panic that names
 * them, and a user program's fault is no fault of the kernel.
 */
export type FindingKind = DiagnosisKind | 'kernel-exception' | 'user-fault';

export interface ReportFrame {
  function: string;
  /** As recorded in the debug information. */
  file: string | null;
  line: number | null;
}

export interface RelatedStack {
  /** For example "Freed here, by thread 3 (echo)". */
  label: string;
  stack: ReportFrame[];
}

export interface Diagnosis {
  kind: FindingKind;
  message: string;
  /** The machine's position at the instruction that is to blame. */
  position: number;
  stack: ReportFrame[];
  related: RelatedStack[];
}

export const TITLES: Record<FindingKind, string> = {
  panic: 'Kernel panic',
  'kernel-page-fault': 'Page fault in the kernel',
  'kernel-exception': 'Exception in the kernel',
  'user-fault': 'Fault in a user program',
  'triple-fault': 'Triple fault',
  'kernel-stack-overflow': 'Kernel stack overflow',
  'use-after-free': 'Use after free',
  'double-free': 'Double free',
  'heap-overflow': 'Heap overflow',
  leak: 'Memory leak',
  deadlock: 'Deadlock',
  stuck: 'Stuck',
  'unset-syscall-result': 'System call without a result',
  'bad-user-stack': 'Bad initial user stack',
  'exit-returned': 'Return from exit or halt',
  'unasked-power-off': 'Power-off without halt',
};

export function isDiagnosisKind(kind: string): kind is DiagnosisKind {
  return (DIAGNOSIS_KINDS as readonly string[]).includes(kind);
}

/** Leaks and broken conventions harm no kernel state, so they are only reported. */
const REMARKS: FindingKind[] = [
  'leak',
  'unset-syscall-result',
  'bad-user-stack',
  'unasked-power-off',
];

export function isRemark(kind: FindingKind): boolean {
  return REMARKS.includes(kind);
}

/** Whether the kernel has gone wrong, and a run should stop. */
export function isFault(kind: FindingKind): boolean {
  return isDiagnosisKind(kind) && !isRemark(kind);
}
