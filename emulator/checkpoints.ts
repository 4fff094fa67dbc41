import { bytesBeyond, type Snapshot } from './snapshot';

export interface Checkpoint {
  snapshot: Snapshot;
  /** One item for each tracked observer. */
  observerStates: unknown[];
  /** How many logged events came before it. */
  eventCount: number;
  /** What it adds to the checkpoint before it. */
  bytes: number;
}

/** Also bounds the observers' states, whose size is not known. */
const MAX_CHECKPOINTS = 512;

/** The checkpoints of a run in order, thinned to stay under a cap. */
export class Checkpoints {
  private readonly list: Checkpoint[] = [];

  constructor(private readonly maxBytes: number) {}

  get bytes(): number {
    return this.list.reduce((sum, checkpoint) => sum + checkpoint.bytes, 0);
  }

  /** The latest one at or before a position. */
  before(position: number): Checkpoint | undefined {
    return this.list.findLast(({ snapshot }) => snapshot.position <= position);
  }

  after(position: number): Checkpoint | undefined {
    return this.list.find(({ snapshot }) => snapshot.position > position);
  }

  get first(): Checkpoint | undefined {
    return this.list[0];
  }

  add(checkpoint: Checkpoint): void {
    const { position } = checkpoint.snapshot;
    const index = this.list.findLastIndex(({ snapshot }) => snapshot.position <= position) + 1;
    this.list.splice(index, 0, checkpoint);
    this.measure(index);
    this.measure(index + 1);
    while (
      this.list.length > 2 &&
      (this.list.length > MAX_CHECKPOINTS || this.bytes > this.maxBytes)
    ) {
      this.thin(position);
    }
  }

  /** Forgets a future that will not happen. */
  truncate(position: number, eventCount: number): void {
    const isPast = (checkpoint: Checkpoint): boolean =>
      checkpoint.snapshot.position <= position && checkpoint.eventCount <= eventCount;
    this.list.length = this.list.findLastIndex(isPast) + 1;
  }

  /** Drops the checkpoint that leaves the smallest gap for its distance from `position`. */
  private thin(position: number): void {
    const positionAt = (index: number): number => this.list[index].snapshot.position;
    let victim = 1;
    let smallest = Infinity;
    for (let index = 1; index < this.list.length - 1; index++) {
      const gap = positionAt(index + 1) - positionAt(index - 1);
      const loss = gap / (Math.abs(position - positionAt(index)) + 1);
      if (loss < smallest) [victim, smallest] = [index, loss];
    }
    this.list.splice(victim, 1);
    this.measure(victim);
  }

  private measure(index: number): void {
    const checkpoint = this.list[index];
    if (checkpoint)
      checkpoint.bytes = bytesBeyond(checkpoint.snapshot, this.list[index - 1]?.snapshot);
  }
}
