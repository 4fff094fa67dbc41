import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import type { BuildResult, Finding, Problem } from './build-result';
import { firstErrorLine, parseCompilerOutput } from './compiler-output';
import { examineBuiltFiles } from './doctor/built-files';
import { examineFailure } from './doctor/failed-build';
import { describeMissingTool } from './doctor/missing-tool';
import { acceptedFixes, describeFixes, type FixName } from './fixes';
import { make } from './make';
import { readMakefileLines } from './makefile-text';
import {
  buildsPrograms,
  isBuildable,
  isSafeForMake,
  listPrograms,
  programArguments,
  programOfSource,
} from './programs';
import { type ProcessResult, runProcess } from './run-process';
import { findToolchain, type MissingTool } from './toolchain';

export interface BuildRequest {
  /** The build folder, such as ROOT/userprog/build. It need not exist yet. */
  kernel: string;
  /** Files to run or put on the disk. Those that have a source in the tree are built. */
  programs?: string[];
  /** Whether to build the course's test programs too, which takes much longer. */
  tests?: boolean;
  /** Whether to build all that examples/Makefile lists too. */
  examples?: boolean;
  /** A shell command to run in `cwd` instead of make. */
  command?: string;
  cwd?: string;
  /** Instead of those that the user has accepted for the tree. */
  fixes?: FixName[];
  onOutput?(text: string): void;
  signal?: AbortSignal;
}

/** `all` leaves out the files that a rule makes for a test's disk. This Makefile is read as `-`. */
const PUT_FILES = 'pintos-lab-put-files: $(foreach test,$(TESTS),$($(test)_PUTFILES))\n';
/** If make remade its Makefile it would start again, with nothing left to read. */
const TEST_TARGETS = [
  '--old-file=Makefile',
  '--file=Makefile',
  '--file=-',
  'all',
  'pintos-lab-put-files',
];

/** Builds a kernel and programs. A failure is a result; only cancelling rejects. */
export function build(request: BuildRequest): Promise<BuildResult> {
  return new Build(request).run();
}

class Build {
  private readonly root: string;
  private readonly programs: string[];
  private problems: Problem[] = [];
  private readonly compiled: string[] = [];

  constructor(private readonly request: BuildRequest) {
    this.root = dirname(dirname(request.kernel));
    this.programs = [...new Set(request.programs?.map(programOfSource))].filter(isBuildable);
  }

  async run(): Promise<BuildResult> {
    const { kernel, command } = this.request;
    if (command !== undefined) return this.runCommand(command);
    if (!existsSync(join(dirname(kernel), 'Make.vars'))) {
      return this.result('kept', `${kernel} is not in a Pintos tree, so nothing was built.`);
    }
    const unsafe = this.programs.find((program) => !isSafeForMake(program));
    if (unsafe) {
      const advice = 'Rename it, using only letters, digits, "-" and "_".';
      return this.result('failed', `make cannot build "${basename(unsafe)}.c". ${advice}`);
    }
    const toolchain = await findToolchain(this.root);
    if ('missing' in toolchain) return this.withoutTool(toolchain);
    const fixes = this.request.fixes ?? acceptedFixes(this.root);
    if (fixes.length > 0) this.request.onOutput?.(`Building with ${describeFixes(fixes)}\n`);
    const result = await this.makeAll(fixes, []);
    // Files made without the flags look up to date to make.
    const stale = result.findings.some(({ fix }) => fix && fixes.includes(fix));
    return stale ? this.makeAll(fixes, ['--always-make']) : result;
  }

  private async runCommand(command: string): Promise<BuildResult> {
    const { cwd = this.root, onOutput, signal } = this.request;
    const run = await runProcess(command, [], cwd, { onOutput, signal, shell: true });
    this.record(run, cwd);
    return run.status === 0 ? this.result('built', '') : this.failure(run.output, [], []);
  }

  private withoutTool(tool: MissingTool): BuildResult {
    const finding = describeMissingTool(tool);
    const needed = [join(this.request.kernel, 'kernel.o'), ...this.programs];
    const kept = needed.every((path) => existsSync(path));
    const effect = kept ? ' The last build is used, without any later edits.' : '';
    const message = `${finding.cause}${effect} ${finding.remedy}`;
    return this.result(kept ? 'kept' : 'failed', message, [finding]);
  }

  private async makeAll(fixes: FixName[], options: string[]): Promise<BuildResult> {
    const { kernel, tests, onOutput, signal } = this.request;
    // --keep-going reports the errors of every file at once.
    const common = [`--jobs=${availableParallelism()}`, '--keep-going', ...options];
    const steps: [folder: string, args: string[], input?: string][] = [
      // This only lays out the build folder: `true` stands in for the make that would fill it.
      [dirname(kernel), ['--silent', 'all', 'MAKE=true']],
      tests
        ? [kernel, [...common, ...TEST_TARGETS], PUT_FILES]
        : [kernel, [...common, ...kernelTargets(this.root)]],
    ];
    for (const folder of new Set(this.programs.map((program) => dirname(program)))) {
      const programs = this.programs.filter((program) => dirname(program) === folder);
      steps.push([folder, [...common, ...programArguments(programs)]]);
    }
    const examples = join(this.root, 'examples');
    if (this.request.examples && buildsPrograms(examples)) steps.push([examples, common]);
    this.problems = [];
    for (const [folder, args, input] of steps) {
      const run = await make(this.root, folder, args, { onOutput, signal, fixes, input });
      this.record(run, folder);
      if (run.status !== 0) {
        return this.failure(run.output, examineFailure(this.root, folder, run.output), fixes);
      }
    }
    const findings = examineBuiltFiles(kernel, [
      ...this.programs,
      ...(this.request.examples ? listPrograms(this.root) : []),
    ]);
    return findings.length > 0 ? this.failure('', findings, fixes) : this.result('built', '');
  }

  private record({ output }: ProcessResult, folder: string): void {
    const { problems, compiled } = parseCompilerOutput(output, folder);
    this.problems.push(...problems);
    this.compiled.push(...compiled);
  }

  private failure(output: string, findings: Finding[], applied: FixName[]): BuildResult {
    const untried = findings.flatMap(({ fix }) => (fix && !applied.includes(fix) ? [fix] : []));
    const sentences = findings.map(({ cause, remedy }) => `${cause} ${remedy}`);
    if (untried.length > 0) {
      sentences.push('Or run "pintos-lab doctor --fix", which edits none of your files.');
    }
    return this.result('failed', sentences.join(' ') || this.describeErrors(output), findings);
  }

  private describeErrors(output: string): string {
    const errors = this.problems.filter(({ severity }) => severity === 'error');
    if (errors.length === 0) {
      const line = firstErrorLine(output) ?? 'it printed nothing';
      return `The build failed: ${line.replace(/\.$/, '')}. Its output has the details.`;
    }
    const [{ file, line, message }] = errors;
    const others = errors.length > 1 ? ` and the other ${errors.length - 1}` : '';
    const place = `${relative(this.root, file)}:${line}`;
    return `The build failed at ${place}: ${message}. Fix that error${others} and run again.`;
  }

  private result(
    outcome: BuildResult['outcome'],
    message: string,
    findings: Finding[] = [],
  ): BuildResult {
    const { root, problems, compiled } = this;
    return { root, kernel: this.request.kernel, outcome, message, problems, compiled, findings };
  }
}

/** What `all` stands for before the tests add their programs to it. */
function kernelTargets(root: string): string[] {
  const rule = readMakefileLines(join(root, 'Makefile.build')).find((line) =>
    /^all\s*:/.test(line),
  );
  return rule && !rule.includes('$') ? (rule.split(':')[1].match(/\S+/g) ?? []) : [];
}
