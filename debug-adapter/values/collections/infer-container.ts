import { asStruct, bare } from '../../../debug-info/c-type';
import type { DebugInfo } from '../../../debug-info/debug-info';
import type { FrameContext } from '../frame-context';
import {
  type Container,
  containerName,
  containersOf,
  type DeclaredContainer,
  type LinkName,
  sameContainer,
} from './containers';
import { LinkEvidence } from './link-evidence';

const SAMPLED_LINKS = 4;
const NAME_POINTS = 3;
const FILE_POINTS = 2;
/** A reading must lead the next by this much to be shown alone. */
const CLEAR_LEAD = 1;
const MAX_ALTERNATIVES = 6;
const EMPTY_WORDS = new Set(['list', 'elem', 'hash', 'table', 'all', 'struct', 'the']);

/** What is known of the collection itself. */
export interface Clues {
  /** Its variable or member name. */
  readonly name: string;
  readonly address: number | undefined;
  /** A hash table's hash function, whose locals name the element type. */
  readonly hashFunction?: number;
}

export interface Inference {
  /** Best first. One if the evidence decides; none if nothing fits. */
  readonly containers: Container[];
  readonly certain: boolean;
}

/**
 * C does not record what a list holds, since `list_entry` is a macro. This tells it from where the
 * links lie, from what the memory around them looks like, and last from names.
 */
export function inferContainer(
  links: readonly number[],
  link: LinkName,
  clues: Clues,
  frame: FrameContext,
): Inference {
  const sample = links.slice(0, SAMPLED_LINKS);
  const info = frame.modules.find((module) => module.struct(link));
  if (!info || sample.length === 0) return { containers: [], certain: false };
  const evidence = new LinkEvidence(frame, info, link);

  const known = sample.flatMap((address) => evidence.knownContainer(address) ?? []);
  if (known.length > 0 && known.every((one) => sameContainer(one, known[0]))) {
    return { containers: [known[0]], certain: true };
  }

  // A thread would have been recognised by its magic number.
  let candidates = containersOf(info, link).filter((one) => containerName(one) !== 'thread');
  const narrowTo = (keep: (candidate: DeclaredContainer) => boolean): void => {
    if (candidates.some(keep)) candidates = candidates.filter(keep);
  };
  const used = structuresUsedBy(clues.hashFunction, info);
  narrowTo((candidate) => used.has(containerName(candidate)));
  for (const address of sample) {
    const fitting = evidence.heapContainers(address, clues.address);
    narrowTo((candidate) => fitting.some((one) => sameContainer(one, candidate)));
  }

  const home = homeFile(clues.address, info);
  const onStack = sample.every((address) => evidence.isThreadPage(address));
  const words = wordsOf(onStack && clues.name === 'waiters' ? 'semaphore' : clues.name);
  const ranked = candidates
    .map((candidate) => {
      const likeness = sample.map((address) => evidence.likeness(candidate, address));
      const own = wordsOf(`${containerName(candidate)} ${candidate.member}`);
      const shared = words.filter((word) => own.some((other) => areRelated(word, other)));
      const points =
        Math.min(...likeness) +
        NAME_POINTS * shared.length +
        (home && stem(candidate.file) === home ? FILE_POINTS : 0);
      return { candidate, points };
    })
    .filter(({ points }) => points > -Infinity)
    .sort((a, b) => b.points - a.points);
  const leaders = ranked.filter(({ points }) => points > ranked[0].points - CLEAR_LEAD);
  const containers = leaders.slice(0, MAX_ALTERNATIVES).map(({ candidate }) => candidate);
  return { containers, certain: false };
}

function structuresUsedBy(address: number | undefined, info: DebugInfo): Set<string> {
  const scope = address === undefined ? undefined : info.functionAt(address);
  return new Set(
    scope?.variables.flatMap(({ type }) => {
      const pointer = bare(type);
      if (pointer.kind !== 'pointer' || !asStruct(pointer.target)) return [];
      return containerName({ type: pointer.target, member: '', offset: 0 });
    }),
  );
}

/** The source file of a global collection, without its extension. */
function homeFile(address: number | undefined, info: DebugInfo): string | undefined {
  const symbol = address === undefined ? undefined : info.elf.symbols.containing(address);
  return (
    symbol &&
    stem(info.globalsNamed(symbol.name).find((one) => one.address === symbol.address)?.file)
  );
}

function stem(path: string | undefined): string | undefined {
  return path?.replace(/\.[ch]$/, '');
}

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter((word) => word.length > 1 && !EMPTY_WORDS.has(word));
}

/** "children" and "child", "fds" and "fd". */
function areRelated(a: string, b: string): boolean {
  return a.startsWith(b) || b.startsWith(a);
}
