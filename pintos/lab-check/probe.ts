import { CallTracker, type TracedCall } from '../syscalls/call-tracker';
import { formatCall, formatWord } from '../syscalls/decode';
import type { SyscallTable } from '../syscalls/syscall-table';
import { Answer } from './answer';
import { UNTOUCHED } from './fixture';
import { Ledger } from './ledger';
import { NO_RESULT, Script } from './script';
import type { Mishap, ProbeProcess, Trial } from './trial';
import { CannotJudge, RuleBroken } from './verdicts';

/** A string is passed as a pointer to it. */
export type Argument = number | string;

export interface CallRecord {
  name: string;
  /** Such as `tell(fd=2)`. */
  text: string;
  /** Such as ` = 10`; empty for a call without a result. */
  outcome: string;
}

/** The `process_wait` that spins makes every disk access wait for its turn, so calls can be slow. */
const CALL_PATIENCE = { seconds: 20, busySeconds: 2 };
const OUTPUT_SECONDS = 2;

/** A rule's hold on one user process: it makes calls there, and sees what they do. */
export class Probe {
  readonly script: Script;
  readonly calls: CallRecord[] = [];
  typed = '';
  private readonly tracker: CallTracker;
  private current?: TracedCall;

  constructor(
    readonly trial: Trial,
    private readonly process: ProbeProcess,
    private readonly table: SyscallTable,
    /** The call under test. A failure that shows in a later call is told as coming after it. */
    private readonly subject: string,
  ) {
    const { kernel } = trial;
    const { machine } = kernel;
    this.script = new Script((address, bytes) => {
      machine.memory.write(address, bytes, process.pageDirectory);
    });
    this.tracker = trial.hooks.keep(new CallTracker(machine, kernel, table));
    const note = (call: TracedCall): void => {
      if (call.threadAddress === process.thread) this.current = call;
    };
    this.tracker.onCall(note);
    this.tracker.onReturn((call) => {
      note(call);
      machine.requestStop();
    });
  }

  /** A call that must return. */
  call(name: string, ...args: Argument[]): Answer {
    const answer = this.make(name, args);
    return this.hasEnded ? answer.fail('ended the process instead of returning') : answer;
  }

  /** A call with an unreasonable value. Undefined if the kernel ended the process, as it may. */
  attempt(name: string, ...args: Argument[]): Answer | undefined {
    const answer = this.make(name, args);
    const { kernelFault } = this.trial;
    if (kernelFault) answer.fail(`caused ${this.trial.describeFault()}`, kernelFault.places);
    return this.hasEnded ? undefined : answer;
  }

  exit(): Answer {
    const answer = this.make('exit', [0]);
    return this.hasEnded ? answer : answer.fail('returned to the program');
  }

  halt(): void {
    const { answer, mishap } = this.run('halt', []);
    if (mishap?.kind === 'power-off') return;
    const what = this.hasEnded ? 'ended the process' : 'returned to the program';
    answer.fail(mishap?.text ?? `${what}, and the machine is still on`, mishap?.places);
  }

  /** Opens one of the files that are known to be there. */
  open(name: string): number {
    const answer = this.call('open', name);
    return answer.expectThat(answer.value > 1, 'a descriptor other than 0 and 1').value;
  }

  buffer(size: number): number {
    return this.script.addData(UNTOUCHED.repeat(size));
  }

  textAt(address: number, size: number): string {
    const { memory } = this.trial.kernel.machine;
    return Buffer.from(memory.read(address, size, this.process.pageDirectory)).toString('latin1');
  }

  type(text: string): void {
    this.typed += text;
    this.trial.kernel.machine.type(Buffer.from(text));
  }

  /** Whether the last call printed these characters in order, with any debug prints between. */
  printed(text: string): boolean {
    const isShown = (): boolean => {
      let from = 0;
      return [...text].every((letter) => (from = this.trial.output.indexOf(letter, from) + 1) > 0);
    };
    // The kernel queues its output.
    this.trial.runFor(OUTPUT_SECONDS, isShown);
    return isShown();
  }

  openLedger(): Ledger {
    const { kernel, hooks } = this.trial;
    const missing = ['filesys_open', 'file_close'].find((name) => !kernel.functionAddress(name));
    if (missing) throw new CannotJudge(`The kernel has no ${missing}() to watch.`);
    return new Ledger(hooks);
  }

  private get hasEnded(): boolean {
    return this.trial.ended.has(this.process.thread);
  }

  private make(name: string, args: Argument[]): Answer {
    const { answer, mishap } = this.run(name, args);
    if (mishap) answer.fail(mishap.text, mishap.places);
    if (!this.hasEnded && !this.trial.kernel.threads.at(this.process.thread).intact) {
      answer.fail('overwrote the magic number of its struct thread');
    }
    return answer;
  }

  private run(name: string, args: Argument[]): { answer: Answer; mishap?: Mishap } {
    const signature = this.table.byName(name);
    if (!signature) throw new CannotJudge(missingNumber(name));
    this.trial.output = '';
    this.current = undefined;
    this.script.addCall(signature.number, args);

    const isOver = (): boolean => this.current?.endPosition !== undefined || this.hasEnded;
    const mishap =
      this.trial.runUntil(isOver, CALL_PATIENCE, this.process.thread) ?? this.awaitExit();
    const call = this.current as TracedCall | undefined;
    if (!call) {
      const what = mishap?.text ?? 'was ended';
      throw new RuleBroken(`${this.lead(name)}the process ${what} before its next call.`);
    }

    const text = formatCall(call);
    const millis = 1000 * ((call.endSeconds ?? call.seconds) - call.seconds);
    const answer = new Answer(this.lead(name) + text, (call.result ?? 0) | 0, millis);
    this.calls.push({ name, text, outcome: mishap ? ` ${mishap.text}` : outcomeOf(call) });
    return { answer, mishap };
  }

  private awaitExit(): Mishap | undefined {
    if (!this.hasEnded) return undefined;
    const isGone = (): boolean => {
      const { intact, status } = this.trial.kernel.threads.at(this.process.thread);
      return !intact || status === 'dying';
    };
    return this.trial.runUntil(isGone, CALL_PATIENCE, this.process.thread);
  }

  /** Names the earlier call that explains this one, if there is one. */
  private lead(name: string): string {
    const last = this.calls.at(-1);
    if (last?.name === 'close') return `After ${last.text}, `;
    const cause = this.calls.filter((call) => call.name === this.subject).at(-1);
    return cause && name !== this.subject ? `After ${cause.text}, ` : '';
  }
}

export function missingNumber(name: string): string {
  return `The kernel has no number for ${name}: lib/syscall-nr.h lacks SYS_${name.toUpperCase()}.`;
}

function outcomeOf({ result, signature }: TracedCall): string {
  if (result === undefined) return ' ended the process';
  if (!signature || signature.result === 'void') return ' returned to the program';
  return result === NO_RESULT ? ' set no result' : ` = ${formatWord(signature.result, result)}`;
}
