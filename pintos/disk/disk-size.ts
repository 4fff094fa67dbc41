export const DEFAULT_DISK_MEGABYTES = 2;

const SMALLEST_MEGABYTES = 0.01;
const LARGEST_MEGABYTES = 1000;

export function diskSizeProblem(megabytes: number): string | undefined {
  return megabytes >= SMALLEST_MEGABYTES && megabytes <= LARGEST_MEGABYTES
    ? undefined
    : `Give a size from ${SMALLEST_MEGABYTES} to ${LARGEST_MEGABYTES} MB.`;
}
