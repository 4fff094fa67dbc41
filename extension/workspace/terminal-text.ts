/** A terminal without a line discipline goes to the first column only on a carriage return. */
export function forTerminal(text: string): string {
  return text.replaceAll('\n', '\r\n');
}
