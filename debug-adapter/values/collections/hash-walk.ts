import { asStruct, findMember } from '../../../debug-info/c-type';
import type { FrameContext } from '../frame-context';
import { readMemberWord, type Value } from '../value';
import { LIST, type ListWalk, MAX_LIST_ELEMENTS, walkList } from './list-walk';

const MAX_BUCKETS = 16_384;

export function isHash(value: Value): boolean {
  const type = asStruct(value.type);
  const has = (name: string): boolean => findMember(value.type, name) !== undefined;
  return type?.name === 'hash' && ['elem_cnt', 'bucket_cnt', 'buckets'].every(has);
}

/** The elements of a Pintos `struct hash`, bucket by bucket. */
export function walkHash(hash: Value, frame: FrameContext): ListWalk {
  const expected = readMemberWord(hash, 'elem_cnt', frame);
  const bucketCount = readMemberWord(hash, 'bucket_cnt', frame);
  const buckets = readMemberWord(hash, 'buckets', frame);
  const links: number[] = [];
  if (buckets === 0) return { links, problem: 'not initialised: hash_init has not run' };
  if (bucketCount === 0 || (bucketCount & (bucketCount - 1)) !== 0) {
    return { links, problem: `broken: bucket_cnt is ${bucketCount}, not a power of two` };
  }
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    if (bucket === MAX_BUCKETS || links.length >= MAX_LIST_ELEMENTS) {
      return { links, problem: `stopped after ${links.length} of ${expected} elements` };
    }
    const walk = walkList(buckets + bucket * LIST.size, frame);
    links.push(...walk.links);
    if (walk.problem) return { links, problem: `bucket ${bucket} is ${walk.problem}` };
  }
  if (links.length === expected) return { links };
  return { links, problem: `broken: elem_cnt is ${expected}` };
}
