/** Slow, so that a kernel that sleeps by spinning is cheap; fast enough for 10,000 ticks a second. */
export const CLOCK_HZ = 25_000_000;

/** The files that every rule finds on the disk. */
export const FILES = { ten: '0123456789', long: 'abcdefghijklmno'.repeat(100) };

/** Fills new buffers, to tell the bytes that the kernel wrote from those it left. */
export const UNTOUCHED = '.';
