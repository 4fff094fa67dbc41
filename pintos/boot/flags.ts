import { nearestName } from '../nearest-name';
import { UsageError } from '../user-error';

/**
 * Keys are written as for Perl's Getopt::Long, which the course's scripts use: `m|memory=i` takes
 * an integer, `disk=s` a string, `loader:s` an optional string, and `gdb` nothing.
 */
export type FlagTable = Record<string, (value: string) => void>;

interface Flag {
  names: string[];
  takes: string | undefined;
  apply: (value: string) => void;
}

/** Applies the flags in order and returns the other words. Bundles and abbreviations work. */
export function parseFlags(args: string[], table: FlagTable): string[] {
  const flags = Object.entries(table).map(([key, apply]): Flag => {
    const [names, takes] = key.split(/(?=[=:])/);
    return { names: names.split('|'), takes, apply };
  });
  const others: string[] = [];
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word.startsWith('--')) {
      const [, name, value] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!;
      applyFlag(findLongFlag(name, flags), `--${name}`, value, rest);
    } else if (word.startsWith('-') && word !== '-') applyBundle(word, flags, rest);
    else others.push(word);
  }
  return others;
}

/** The words before and after the first `--`. */
export function splitAtDashes(args: string[]): [string[], string[] | undefined] {
  const index = args.indexOf('--');
  return index < 0 ? [args, undefined] : [args.slice(0, index), args.slice(index + 1)];
}

function applyBundle(word: string, flags: Flag[], rest: string[]): void {
  if (longNames(flags).includes(word.slice(1).split('=')[0])) {
    throw new UsageError(`Unknown option ${word}; did you mean -${word}?`);
  }
  for (let at = 1; at < word.length;) {
    const letter = word[at++];
    const flag = flags.find(({ names }) => names.includes(letter));
    if (!flag) {
      throw new UsageError(`Unknown option -${letter}; the kernel’s own options go after --.`);
    }
    const tail = flag.takes ? word.slice(at) : '';
    const value = (flag.takes === '=i' && /^[-+]?\d+(?=[a-z])/i.exec(tail)?.[0]) || tail;
    at += value.length;
    applyFlag(flag, `-${letter}`, value || undefined, rest);
  }
}

function findLongFlag(typed: string, flags: Flag[]): Flag {
  const name = typed.length > 1 ? typed.toLowerCase() : typed;
  const exact = flags.find(({ names }) => names.includes(name));
  if (exact) return exact;
  const completions = longNames(flags).filter((long) => name && long.startsWith(name));
  const matches = flags.filter(({ names }) => names.some((long) => completions.includes(long)));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new UsageError(`Option --${typed} is ambiguous; write --${completions.join(' or --')}.`);
  }
  const nearest = nearestName(name, longNames(flags));
  const advice = nearest ? `did you mean --${nearest}?` : '--help lists the options.';
  throw new UsageError(`Unknown option --${typed}; ${advice}`);
}

function applyFlag(flag: Flag, shown: string, attached: string | undefined, rest: string[]): void {
  if (!flag.takes) {
    if (attached !== undefined) throw new UsageError(`Option ${shown} takes no value.`);
    return flag.apply('');
  }
  if (flag.takes === ':s') {
    return flag.apply(attached ?? (/^[^-]/.test(rest[0] ?? '') ? rest.shift()! : ''));
  }
  const value = attached ?? rest.shift();
  if (!value) throw new UsageError(`Option ${shown} needs a value.`);
  if (flag.takes === '=i' && !/^[-+]?\d{1,15}$/.test(value)) {
    throw new UsageError(`Option ${shown} needs a whole number, not “${value}”.`);
  }
  flag.apply(value);
}

function longNames(flags: Flag[]): string[] {
  return flags.flatMap(({ names }) => names.filter((name) => name.length > 1));
}
