import type { ReportFrame } from '../diagnosis';
import type { Examination } from '../examination';
import { blame, blamedFrame, capitalize, count, describeFrame } from '../wording';
import { INITIAL_TID } from '../../kernel/layout';
import type { Allocation, HeapMap } from './heap-map';
import { describeAllocation, siteKey, storyOf } from './heap-reports';
import { Reachability } from './reachability';

/** A search waits until the run has taken this many steps for each word that the last one read. */
const STEPS_PER_WORD = 1000;

/** A leak is memory that is still allocated, though no pointer leads to it any more. */
export class LeakFinder {
  private readonly state: { nextSearch: number };

  constructor(
    private readonly exam: Examination,
    private readonly heap: HeapMap,
  ) {
    this.state = exam.tracked({ nextSearch: 0 });
  }

  /** A thread is gone, and with it maybe the last pointer to what it held. */
  searchIfAffordable(): void {
    if (this.exam.machine.position >= this.state.nextSearch) this.search();
  }

  search(): void {
    const { exam } = this;
    // Once freed memory is in use, the lists that pointers hang on cannot be trusted.
    if (!exam.isOn('leak') || exam.state.seen['use-after-free'] || exam.state.seen['double-free']) {
      return;
    }
    exam.guarded('leak', () => {
      const reachability = new Reachability(exam, this.heap);
      const lost = reachability.findLost();
      this.state.nextSearch = exam.machine.position + STEPS_PER_WORD * reachability.wordsRead;
      const bySite = new Map<string, Allocation[]>();
      for (const allocation of lost) {
        // A frame table may take the whole user pool at boot, and keep only its first address.
        if (allocation.source === 'user pool' && allocation.allocated.tid === INITIAL_TID) continue;
        const key = siteKey(allocation.allocated);
        if (!bySite.has(key)) bySite.set(key, []);
        bySite.get(key)?.push(allocation);
      }
      for (const [key, allocations] of bySite) this.report(key, allocations);
    });
  }

  private report(key: string, [first, ...others]: Allocation[]): void {
    this.exam.report('leak', key, () => {
      const [{ stack }] = storyOf(this.exam, first);
      const more =
        others.length > 0 ? ` So far ${count(others.length, 'other')} went the same way.` : '';
      const message =
        `${capitalize(describeAllocation(first))} that ${blame(stack)} allocated` +
        `${onBehalfOf(stack)} was never freed, and no pointer to it is left.${more}`;
      return { message, stack };
    });
  }
}

/** An unclosed file is lost in the given file system code; the student's line lies further out. */
function onBehalfOf(stack: ReportFrame[]): string {
  const isFileSystem = ({ file }: ReportFrame): boolean => /(^|\/)filesys\/[^/]*$/.test(file ?? '');
  const innermost = stack.findIndex(isFileSystem);
  if (innermost < 0 || stack[innermost] !== blamedFrame(stack)) return '';
  const caller = stack.slice(innermost).find((frame) => !isFileSystem(frame));
  return caller ? ` for ${describeFrame(caller)}` : '';
}
