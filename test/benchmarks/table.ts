export interface Row {
  name: string;
  /** One for each column; the first is ours. */
  seconds: number[];
}

/** Prints Markdown, with each peer's time also as a multiple of ours. */
export function printTable(title: string, columns: { name: string }[], rows: Row[]) {
  const line = (cells: string[]) => console.log(`| ${cells.join(' | ')} |`);
  console.log();
  line([title, ...columns.map((column) => column.name)]);
  line(['---', ...columns.map(() => '---:')]);
  for (const { name, seconds } of rows) {
    const ratio = (time: number, at: number) => (at ? ` (${(time / seconds[0]).toFixed(2)}×)` : '');
    line([name, ...seconds.map((time, at) => `${time.toFixed(2)} s${ratio(time, at)}`)]);
  }
}
