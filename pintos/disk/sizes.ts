const KB = 1024;
const MB = KB * KB;

export function formatSize(bytes: number): string {
  if (bytes < KB) return counted(bytes, 'byte');
  const [amount, unit] = bytes < MB ? [bytes / KB, 'KB'] : [bytes / MB, 'MB'];
  return `${Number(amount.toFixed(amount < 10 ? 2 : 1))} ${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
