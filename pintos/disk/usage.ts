import { counted, formatSize } from './sizes';

export interface Usage {
  totalBytes: number;
  freeBytes: number;
  largestHoleBytes: number;
  rootEntries: number;
}

export function describeUsage({ files, usage }: { files: unknown[]; usage?: Usage }): string {
  if (!usage) return `${counted(files.length, 'file')}, read by your kernel`;
  const space = `${formatSize(usage.freeBytes)} of ${formatSize(usage.totalBytes)} free`;
  return `${space}, ${files.length} of ${usage.rootEntries} files`;
}
