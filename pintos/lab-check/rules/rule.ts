import type { Probe } from '../probe';

/** Ways to a second process. Each gives a hold on it. */
export interface OtherProcesses {
  /** Started by the kernel's command line. Only for a rule with `twoProcesses`. */
  unrelated(): Probe;
  /** The one that the probe has just started with `exec`. */
  child(): Probe;
}

export type Case = (probe: Probe, others: OtherProcesses) => unknown;

export interface Rule {
  /** `CALL/what`. */
  id: string;
  text: string;
  /** The rules that must hold for this one to mean anything. */
  needs: string[];
  /** Each starts from a newly booted kernel. The first that fails is reported. */
  cases: Case[];
  twoProcesses?: boolean;
}

export function rule(id: string, text: string, needs: string[], ...cases: Case[]): Rule {
  return { id, text, needs, cases };
}

export function callOf(id: string): string {
  return id.split('/')[0];
}

export const INT_MAX = 0x7fffffff;
export const INT_MIN = -0x80000000;
/** The number of files that a process can hold open. */
export const OPEN_FILES = 128;
