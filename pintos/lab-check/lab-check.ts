import { dirname } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import { loadDebugInfo } from '../kernel/load-debug-info';
import { SourcePaths } from '../kernel/source-paths';
import { readSyscallTable } from '../syscalls/read-table';
import type { SyscallTable } from '../syscalls/syscall-table';
import type { KernelBuild } from '../tree/kernel-build';
import { UserError } from '../user-error';
import { awaitProbe, Bench, type ProcessWait } from './bench';
import { missingNumber, Probe } from './probe';
import { type Replay, replayOf } from './replay';
import { RULES } from './rules/all-rules';
import { type Case, callOf, type Rule } from './rules/rule';
import type { ProbeProcess } from './trial';
import { CannotJudge, type Place, RuleBroken } from './verdicts';

export interface RuleResult {
  id: string;
  call: string;
  rule: string;
  status: 'pass' | 'fail' | 'skipped';
  message: string;
  /** The calls that were made, each with what came back. */
  transcript: string[];
  /** Where the kernel crashed, hung or allocated, innermost first, as files of this machine. */
  places: Place[];
  /** Absent if the rule never ran. */
  replay?: Replay;
}

/** What lab-check.worker.ts is asked. */
export interface RuleJob {
  buildFolder: string;
  id: string;
}

type Finding = Omit<RuleResult, 'id' | 'call' | 'rule'>;

const skipped = (message: string): Finding => ({
  status: 'skipped',
  message,
  transcript: [],
  places: [],
});

/** kernel.o is read lazily, so damage to it can show at any point. */
function refuseDamage<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof DebugInfoError ? new UserError(error.message) : error;
  }
}

/** Tries one kernel against the rules of the system call lab. */
export class LabCheck {
  private readonly info: DebugInfo;
  private readonly table: SyscallTable;
  private readonly paths: SourcePaths;
  private readonly benches = new Map<ProcessWait, Bench | RuleBroken>();
  private readonly results = new Map<string, RuleResult>();

  constructor(private readonly build: KernelBuild) {
    const root = dirname(dirname(build.folder));
    this.info = refuseDamage(() => loadDebugInfo(build.symbols));
    if (!refuseDamage(() => this.info.elf.symbols.function('process_execute'))) {
      throw new UserError(
        `The kernel in ${build.folder} runs no user programs, so build and check the one in userprog.`,
      );
    }
    this.table = readSyscallTable(root, this.info);
    this.paths = new SourcePaths([build.folder, root]);
  }

  /** Runs the rules that it rests on first. No rule runs twice. */
  resultOf(id: string): RuleResult {
    let result = this.results.get(id);
    if (!result) {
      const rule = RULES.find((candidate) => candidate.id === id);
      if (!rule) throw new Error(`The lab check has no rule ${id}.`);
      result = { id, call: callOf(id), rule: rule.text, ...refuseDamage(() => this.judge(rule)) };
      this.results.set(id, result);
    }
    return result;
  }

  private judge(rule: Rule): Finding {
    const call = callOf(rule.id);
    if (!this.table.byName(call)) return skipped(missingNumber(call));
    for (const id of rule.needs) {
      const needed = this.resultOf(id);
      if (needed.status === 'skipped') return skipped(needed.message);
      if (needed.status === 'fail') {
        return skipped(`This rests on a rule of ${needed.call} that fails: ${needed.rule}`);
      }
    }
    let finding = this.runCase(rule, rule.cases[0]);
    for (const next of rule.cases.slice(1)) {
      if (finding.status === 'pass') finding = this.runCase(rule, next);
    }
    return finding;
  }

  private runCase(rule: Rule, run: Case): Finding {
    const call = callOf(rule.id);
    const probes: Probe[] = [];
    const finding = (
      status: Finding['status'],
      message?: string,
      places: Place[] = [],
    ): Finding => {
      const transcript = probes.flatMap(({ calls }, index) =>
        calls.map(({ text, outcome }) => `${index > 0 ? 'Second process: ' : ''}${text}${outcome}`),
      );
      return {
        status,
        message: message ?? `${transcript.at(-1)}.`,
        transcript,
        places: places.flatMap((place) => {
          const file = this.paths.toLocal(place.file);
          return file === undefined ? [] : [{ ...place, file }];
        }),
        replay: replayOf(probes.at(0), call, this.table),
      };
    };

    try {
      const bench = this.benchFor(rule);
      const trial = bench.newTrial();
      const hold = (process: ProbeProcess): Probe => {
        const probe = new Probe(trial, process, this.table, call);
        probes.push(probe);
        return probe;
      };
      run(hold(bench.probe), {
        unrelated: () => hold(bench.startAnother(trial)),
        child: () => hold(awaitProbe(trial)),
      });
      return finding('pass');
    } catch (error) {
      if (error instanceof RuleBroken) return finding('fail', error.message, error.places);
      if (error instanceof CannotJudge) return skipped(error.message);
      throw error;
    } finally {
      probes.at(0)?.trial.dispose();
    }
  }

  private benchFor(rule: Rule): Bench {
    const own = rule.twoProcesses ? undefined : this.boot('own');
    const bench = own instanceof Bench ? own : this.boot('replaced');
    if (bench instanceof Bench) return bench;
    throw own ?? bench;
  }

  private boot(processWait: ProcessWait): Bench | RuleBroken {
    let bench = this.benches.get(processWait);
    try {
      bench ??= new Bench(this.build, this.info, processWait);
    } catch (error) {
      if (!(error instanceof RuleBroken)) throw error;
      bench = error;
    }
    this.benches.set(processWait, bench);
    return bench;
  }
}
