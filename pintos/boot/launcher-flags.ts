// The flags of `pintos`: those of both families' scripts, their forks, and our own.
import { resolve } from 'node:path';
import { UsageError } from '../user-error';
import { type BootPlan, type DataRole, DEFAULT_MEMORY_MB } from './boot-plan';
import { type FlagTable, parseFlags, splitAtDashes } from './flags';
import { oneOf, parseSize, partitionFlags, SIZE_IN_MEGABYTES } from './partition-flags';

/** What the command line says about the launcher, as against the run. */
export interface LauncherOptions {
  help?: boolean;
  gdb?: boolean;
  gdbPort?: number;
  realtime?: boolean;
  /** False: the console is the VGA screen and the keyboard. */
  serial: boolean;
  traceSyscalls?: string;
  diagnose?: string;
}

export interface Launch {
  plan: BootPlan;
  options: LauncherOptions;
  warnings: string[];
}

const RATE_UNITS: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };
/** Johns Hopkins gives each user of a shared machine a port of their own. */
const USER_PORTS = { first: 25000, count: 5000 };

/** Reads the words alone. `plan.family` is `old` only if a flag shows it. */
export function readLauncherFlags(args: string[], cwd: string): Launch {
  const [flags, kernelArgs] = splitAtDashes(args);
  if (kernelArgs) return readFlags(flags, kernelArgs, cwd).launch;
  // Without `--` most scripts hand every word to the kernel, and one fork takes them all as flags.
  const hasLongFlag = args.some((arg) => arg.startsWith('--'));
  try {
    const { launch, strays } = readFlags(args, [], cwd);
    if (strays.length === 0) return launch;
    throw new UsageError(`Put -- before the kernel’s arguments: … -- ${strays.join(' ')}`);
  } catch (error) {
    if (hasLongFlag || !(error instanceof UsageError)) throw error;
    return readFlags([], args, cwd).launch;
  }
}

function readFlags(
  flags: string[],
  kernelArgs: string[],
  cwd: string,
): { launch: Launch; strays: string[] } {
  const plan: BootPlan = {
    family: 'modern',
    disks: [],
    puts: [],
    gets: [],
    kernelArgs,
    memoryMb: DEFAULT_MEMORY_MB,
  };
  const launch: Launch = { plan, options: { serial: true }, warnings: [] };
  const strays = parseFlags(flags, {
    ...machineFlags(launch),
    ...watchingFlags(launch, cwd),
    ...transferFlags(plan, cwd),
    ...partitionFlags(plan, cwd),
    ...diskFlags(plan, cwd),
  });
  if (plan.seed !== undefined && launch.options.realtime) {
    throw new UsageError('--realtime conflicts with --jitter; leave one out.');
  }
  launch.warnings.push(...strays.map((word) => `ignoring “${word}” before --`));
  return { launch, strays };
}

function machineFlags({ plan, options }: Launch): FlagTable {
  return {
    'bochs|qemu|player|v|no-vga|w|window|vga': () => {},
    'sim=s': (name) => oneOf('--sim', name, ['bochs', 'qemu', 'player']),
    's|no-serial|t|terminal': () => (options.serial = false),
    'm|memory=i': (megabytes) => (plan.memoryMb = Number(megabytes)),
    'j|jitter=i': (seed) => {
      if (plan.seed !== undefined && plan.seed !== Number(seed)) {
        throw new UsageError('different --jitter already defined; give one seed.');
      }
      plan.seed = Number(seed);
    },
    'r|realtime': () => (options.realtime = true),
    'T|timeout=i': (seconds) => (plan.timeoutSeconds = +seconds > 0 ? +seconds : undefined),
    'k|kill-on-failure': () => (plan.killOnFailure = true),
    'clock-rate=s': (rate) => (plan.clockHz = parseRate(rate)),
    'no-translate': () => (plan.translate = false),
    'h|help': () => (options.help = true),
  };
}

function watchingFlags({ options, warnings }: Launch, cwd: string): FlagTable {
  const setDebugger = (name: string): void => {
    options.gdb = oneOf('--debug', name, ['none', 'gdb', 'monitor']) !== 'none';
    if (name === 'monitor') warnings.push('there is no monitor, so --monitor means --gdb');
  };
  const userId = process.getuid?.() ?? 0;
  return {
    'debug=s': setDebugger,
    'no-debug': () => setDebugger('none'),
    monitor: () => setDebugger('monitor'),
    gdb: () => setDebugger('gdb'),
    'gdb-port|dport=i': (port) => (options.gdbPort = Number(port)),
    uport: () => (options.gdbPort = USER_PORTS.first + (userId % USER_PORTS.count)),
    'trace-syscalls=s': (file) => (options.traceSyscalls = resolve(cwd, file)),
    'diagnose=s': (file) => (options.diagnose = resolve(cwd, file)),
  };
}

function transferFlags(plan: BootPlan, cwd: string): FlagTable {
  let rename: ((name: string) => void) | undefined;
  return {
    'p|put-file=s': (file) => {
      const put = { source: { file: resolve(cwd, file) }, as: file };
      plan.puts.push(put);
      rename = (name) => (put.as = name);
    },
    'g|get-file=s': (name) => {
      const get = { name, to: resolve(cwd, name) };
      plan.gets.push(get);
      rename = (file) => (get.to = resolve(cwd, file));
    },
    'a|as=s': (name) => {
      if (!rename) throw new UsageError('-a (or --as) is only allowed once after each -p or -g.');
      rename(name);
      rename = undefined;
    },
  };
}

function diskFlags(plan: BootPlan, cwd: string): FlagTable {
  const wholeDisk = (role: DataRole) => (value: string) => {
    plan.disks = plan.disks.filter((disk) => disk.role !== role);
    plan[role] = SIZE_IN_MEGABYTES.test(value) ? parseSize(value) : undefined;
    if (!plan[role]) plan.disks.push({ source: { file: resolve(cwd, value) }, role });
  };
  return {
    'make-disk=s': (file) => (plan.makeDisk = resolve(cwd, file)),
    'disk=s': (file) => plan.disks.push({ source: { file: resolve(cwd, file) } }),
    'loader=s': (file) => (plan.loader = resolve(cwd, file)),
    'os-disk|0|disk-0|hda=s': (file) => {
      if (SIZE_IN_MEGABYTES.test(file)) {
        throw new UsageError("OS disk can't be temporary; name a file such as os.dsk.");
      }
      plan.family = 'old';
      plan.kernel = { file: resolve(cwd, file) };
    },
    'fs-disk|1|disk-1|hdb=s': wholeDisk('filesys'),
    'scratch-disk|2|disk-2|hdc=s': wholeDisk('scratch'),
    'swap-disk|3|disk-3|hdd=s': wholeDisk('swap'),
  };
}

function parseRate(text: string): number {
  const match = /^(\d+(?:\.\d+)?)([kmg]?)(?:hz)?$/.exec(text.toLowerCase());
  if (match) return Math.round(Number(match[1]) * RATE_UNITS[match[2]]);
  throw new UsageError(
    `Option --clock-rate takes instructions a second, such as 100M, not “${text}”.`,
  );
}
