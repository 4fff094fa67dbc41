import { UserError } from '../pintos/user-error';

/** A failure that the editor already shows in its own way. */
export class QuietError extends UserError {}

/** A failure for which the protocol has a word that clients act on. */
export class ProtocolError extends QuietError {
  constructor(
    readonly word: 'cancelled' | 'notStopped',
    message: string,
  ) {
    super(message);
  }
}

const refuse = (message: string): UserError => new UserError(message);

/** Every refusal of the adapter. Each names the cause and the next step. */
export const errors = {
  badAttribute: (name: string, expected: string) =>
    refuse(`The launch attribute "${name}" must be ${expected}; correct it in launch.json.`),
  conflictingAttributes: (first: string, second: string) =>
    refuse(`"${first}" and "${second}" each say what to run, so remove one from launch.json.`),
  noTree: (folder: string) =>
    refuse(
      `There is no Pintos tree in or above ${folder}, so open your Pintos folder or set "kernel" to a build folder.`,
    ),
  noProgram: (path: string) =>
    refuse(`There is no program ${path}, so build it with make or correct "program".`),
  noFileToPut: (path: string) =>
    refuse(`There is no file ${path} to put on the disk, so correct "put".`),
  notAProgram: (path: string) =>
    refuse(`${path} is not a 32-bit ELF executable, so set "program" to what make builds.`),
  noFileSystem: (folder: string) =>
    refuse(
      `The kernel in ${folder} cannot run user programs, so set "kernel" to userprog/build or a later project.`,
    ),
  noKernelSymbols: () =>
    refuse('There is no kernel.o beside this kernel, so set "cwd" to the folder that make built.'),
  buildFailed: (message: string, shownElsewhere: boolean) =>
    shownElsewhere ? new QuietError(message) : refuse(message),
  alreadyLaunched: () => refuse('This session has launched Pintos already, so restart it instead.'),
  launchCancelled: () => new ProtocolError('cancelled', 'The launch was cancelled.'),
  unknownRequest: (command: string) =>
    new QuietError(`The Pintos debugger has no request "${command}".`),
  badArgument: (name: string, expected: string) =>
    refuse(`The argument "${name}" must be ${expected}.`),
  notLaunched: () => refuse('Pintos is not running, so launch it first.'),
  notStopped: () => new ProtocolError('notStopped', 'Pintos is running, so pause it first.'),
  staleReference: () =>
    new QuietError('This belongs to an earlier stop, so select a stack frame again.'),
  unknownThread: (id: number) => new QuietError(`Thread ${id} does not exist at this moment.`),
  noException: () => new QuietError('This thread has not stopped at an exception.'),
  sourceNotFound: (file: string) =>
    new QuietError(`${file} is not on this computer, so map its folder with "sourceMap".`),
  readOnly: (name: string) => refuse(`${name} cannot be changed.`),
  notInMemory: (name: string) =>
    refuse(`${name} is not in memory, so watch a variable or an expression such as *pointer.`),
  tooLargeToWatch: (limit: number) =>
    refuse(`At most ${limit} bytes can be watched at once, so watch a member or an element.`),
  badHitCondition: (text: string) =>
    refuse(`"${text}" is not a hit count; write 3, >=3, <3 or %3.`),
  badAddress: (text: string) => refuse(`"${text}" is not an address; write one like 0xc0020000.`),
  unmapped: (address: string) => refuse(`Nothing is mapped at ${address} in this address space.`),
  positionNotReached: (position: number) =>
    refuse(`The run has not reached step ${position}, or has taken another course since.`),
};

/** What the adapter says without refusing anything. */
export const notices = {
  noDebugInfo: (name: string) =>
    `${name} has no debug information, so its lines and variables cannot be shown; rebuild it with -g and do not strip it.`,
  unknownProgram: (name: string) =>
    `No program on this computer matches ${name} on the Pintos disk, so it runs without symbols; add its executable to "put".`,
  outdatedProgram: (name: string, path: string) =>
    `${name} on the Pintos disk differs from ${path}, so it runs without symbols; put it on the disk again.`,
  renamed: (name: string, shorter: string) =>
    `${name} is too long a name for Pintos, so it is on the disk as ${shorter}.`,
  spaceInName: (name: string, other: string) =>
    `Pintos cannot run a name with a space, so ${name} is on the disk as ${other}.`,
  staleSource: (source: string, build: string) =>
    `${source} is newer than ${build}, so its lines may not match; build again.`,
  processWaitSpins:
    'The program has ended. The kernel now only spins in process_wait, as it does until you write that function, so it will not power off by itself. Stop the session when you are done.',
  frozen: 'The processor has stopped for good, with interrupts off.',
  unseenScreen: (screen: string) =>
    `The serial port missed some of the kernel's text. The VGA screen shows:\n${screen}`,
  rebooted: 'The kernel restarted the machine, which ends the run.',
  tripleFault: 'The machine triple-faulted, which ends the run.',
  timeLimit: (seconds: number) =>
    `The run has passed its time limit of ${seconds} guest seconds, where pintos would end it; it goes on so that you can pause it.`,
  threadEnded: (name: string) => `Thread ${name} ended during the step; running on.`,
  startOfHistory: 'This is the start of the run.',
  neverWritten: (name: string) => `No instruction has written ${name} so far.`,
  conditionFailed: (reason: string) => `The breakpoint's condition failed: ${reason}`,
  fileNotLoaded: (name: string) =>
    `${name} is not part of this kernel or of a program loaded so far; the breakpoint binds if a program with it starts.`,
  noCodeAtLine: (line: number) => `No code was generated for line ${line} or any below it.`,
  noSuchFunction: (name: string) =>
    `Neither the kernel nor a program loaded so far has a function ${name}.`,
  notDebugging: 'Pintos is running without debugging.',
  notBooted: 'The breakpoint binds when Pintos starts.',
  earlierRun: 'This watches memory of an earlier run; set it again.',
  unknownFilter: (id: string) => `There is no exception filter named ${id}.`,
  unknownCalls: (names: string[]) => `This tree has no system call named ${names.join(' or ')}.`,
  internalError: (detail: string) => `Pintos Lab failed, through no fault of yours: ${detail}`,
};
