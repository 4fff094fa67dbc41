/** A terminal without a line discipline goes to the first column only on a carriage return. */
export function forTerminal(text: string): string {
  return text.replaceAll('\n', '\r\n');
}

/** Breaks lines between words. A terminal would break them in the middle of one. */
export function wrapWords(text: string, columns: number): string {
  const fullLine = new RegExp(`(?=.{${columns + 1}})(.{1,${columns}}) +`, 'gy');
  const wrap = (line: string): string => line.replace(fullLine, '$1\n');
  return text.split('\n').map(wrap).join('\n');
}
