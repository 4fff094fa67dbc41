function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** A number in [0, 1) that depends only on its arguments, so snapshots need no generator state. */
export function jitter(seed: number, event: number): number {
  return (mix(mix(seed + 0x9e3779b9) + mix(event)) >>> 0) / 2 ** 32;
}
