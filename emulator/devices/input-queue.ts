/** Bytes from outside the machine. A value is never changed, so snapshots share it. */
export interface InputQueue {
  readonly bytes: Uint8Array;
  /** How many of them, from the front, the guest can see. */
  readonly arrived: number;
}

export const NO_INPUT: InputQueue = { bytes: new Uint8Array(0), arrived: 0 };

export function withSent(queue: InputQueue, sent: Uint8Array): InputQueue {
  const bytes = new Uint8Array(queue.bytes.length + sent.length);
  bytes.set(queue.bytes);
  bytes.set(sent, queue.bytes.length);
  return { bytes, arrived: queue.arrived };
}

export function withAllArrived({ bytes }: InputQueue): InputQueue {
  return { bytes, arrived: bytes.length };
}

export function withoutFirst({ bytes, arrived }: InputQueue): InputQueue {
  return { bytes: bytes.subarray(1), arrived: arrived - 1 };
}
