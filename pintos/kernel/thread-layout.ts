import { bare, findMember, offsetOf, sizeOf } from '../../debug-info/c-type';
import type { DebugInfo } from '../../debug-info/debug-info';

export type ThreadStatus = 'running' | 'ready' | 'blocked' | 'dying' | 'unknown';

/** Where this kernel keeps the members of `struct thread`. */
export interface ThreadLayout {
  tid: number;
  status: number;
  statuses: Map<number, ThreadStatus>;
  name: number;
  nameSize: number;
  stack: number;
  magic: number | undefined;
  allElem: number | undefined;
  /** The offsets to follow to the page directory: Berkeley keeps it behind `pcb`. */
  pageDirectoryPath: number[];
}

const STOCK_STATUSES: ThreadStatus[] = ['running', 'ready', 'blocked', 'dying'];

export function readThreadLayout(info: DebugInfo): ThreadLayout {
  const type = info.struct('thread');
  const offset = (name: string): number | undefined => type && offsetOf(type, name);
  const nameMember = type && findMember(type, 'name');
  const statuses = STOCK_STATUSES.map((status, stock): [number, ThreadStatus] => {
    const declared = info.enumerator(`THREAD_${status.toUpperCase()}`);
    return [declared ? Number(declared.value) : stock, status];
  });
  return {
    tid: offset('tid') ?? 0,
    status: offset('status') ?? 4,
    statuses: new Map(statuses),
    name: nameMember?.offset ?? 8,
    nameSize: (nameMember && sizeOf(nameMember.type)) ?? 16,
    stack: offset('stack') ?? 24,
    magic: offset('magic'),
    allElem: offset('allelem'),
    pageDirectoryPath: findPageDirectoryPath(info),
  };
}

function findPageDirectoryPath(info: DebugInfo): number[] {
  const type = info.struct('thread');
  if (!type) return [];
  const direct = offsetOf(type, 'pagedir');
  if (direct !== undefined) return [direct];
  for (const member of type.members) {
    const pointer = bare(member.type);
    const target = bare(pointer.kind === 'pointer' ? pointer.target : pointer);
    if (target.kind !== 'struct') continue;
    const inner = offsetOf((target.name && info.struct(target.name)) || target, 'pagedir');
    if (inner === undefined) continue;
    return pointer.kind === 'pointer' ? [member.offset, inner] : [member.offset + inner];
  }
  return [];
}
