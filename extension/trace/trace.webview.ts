// The table can have ten thousand rows, so only those in sight are in the document.
import type { TraceRow } from '../../debug-adapter/trace/trace-event';
import { byId, element } from '../webview/dom';
import type { FromPage, ToPage } from './messages';
import { TraceLog } from './trace-log';
import './trace.css';

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): string | undefined;
  setState(filter: string): void;
};

const ROW_HEIGHT = 22;
const SPARE_ROWS = 10;

const host = acquireVsCodeApi();
const log = new TraceLog();
const table = byId('table');
const body = byId('rows');
const filter = byId<HTMLInputElement>('filter');
let session: ToPage['session'] = 'none';
let shown: TraceRow[] = [];
/** The index of the call that the keyboard is on. */
let selected: number | undefined;

function matchingRows(): TraceRow[] {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  return log.rows.filter((row) => {
    const text = `${row.tid} ${row.thread} ${row.call} ${row.result}`.toLowerCase();
    return words.every((word) =>
      /^-[a-z]/.test(word) ? !text.includes(word.slice(1)) : text.includes(word),
    );
  });
}

function isNow({ start, endPosition = Infinity }: TraceRow): boolean {
  return log.stopped && start <= log.position && log.position <= endPosition;
}

function travel(row: TraceRow, to: 'call' | 'return'): void {
  selected = row.index;
  host.postMessage({ kind: 'travel', index: row.index, to });
  drawRows();
}

function resultCell(row: TraceRow): HTMLElement {
  if (row.state === 'running')
    return element('span', 'faint', session === 'live' ? '…' : 'no return');
  const failed = row.result === '-1' || row.result === 'false';
  const cell =
    row.result === ''
      ? element('span', 'faint', row.state === 'ended' ? 'thread ended' : 'returned')
      : element('span', failed ? 'result failed' : 'result', row.result);
  if (session !== 'live') return cell;
  cell.title = 'Go to the end of this call';
  cell.addEventListener('click', (event) => {
    event.stopPropagation();
    travel(row, 'return');
  });
  return cell;
}

function rowElement(row: TraceRow, place: number): HTMLElement {
  const open = Math.max(0, row.call.indexOf('('));
  const call = element(
    'span',
    'call',
    element('b', '', row.call.slice(0, open)),
    row.call.slice(open),
  );
  call.title = row.call;
  const cells = [
    element('span', 'time', `${row.seconds.toFixed(4)} s`),
    element('span', '', `${row.tid} ${row.thread}`),
    call,
    resultCell(row),
  ];
  for (const cell of cells) cell.role = 'gridcell';
  const made = element('div', 'row', ...cells);
  made.id = `call-${row.index}`;
  made.role = 'row';
  made.ariaSelected = String(row.index === selected);
  made.classList.toggle('now', isNow(row));
  made.classList.toggle('future', log.stopped && row.start > log.position);
  made.style.top = `${place * ROW_HEIGHT}px`;
  made.addEventListener('click', () => travel(row, 'call'));
  return made;
}

function drawRows(): void {
  const first = Math.max(0, Math.floor(table.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const inSight = shown.slice(first, first + table.clientHeight / ROW_HEIGHT + 2 * SPARE_ROWS);
  body.replaceChildren(...inSight.map((row, offset) => rowElement(row, first + offset)));
  table.setAttribute('aria-activedescendant', selected === undefined ? '' : `call-${selected}`);
}

function status(): string {
  if (session === 'none') return 'Run a program with F5 to see its system calls here.';
  const total = (log.rows.at(-1)?.index ?? -1) + 1;
  if (total === 0)
    return session === 'live' ? 'No system call yet.' : 'The run made no system call.';
  const part = shown.length === total ? '' : `${shown.length} of `;
  const kept = log.rows.length < total ? ` (the last ${log.rows.length} are kept)` : '';
  const hint =
    session === 'live' ? 'Click one to go there.' : 'Click one to run again and stop there.';
  return `${part}${total} ${total === 1 ? 'call' : 'calls'}${kept}. ${hint}`;
}

function reveal(place: number): void {
  const top = place * ROW_HEIGHT;
  const lowest = top + 2 * ROW_HEIGHT - table.clientHeight;
  table.scrollTop = Math.max(lowest, Math.min(table.scrollTop, top));
}

function refresh(): void {
  const wasAtEnd = table.scrollTop + table.clientHeight >= table.scrollHeight - ROW_HEIGHT;
  shown = matchingRows();
  body.style.height = `${shown.length * ROW_HEIGHT}px`;
  byId('status').textContent = status();
  const now = shown.findLastIndex(({ start }) => start <= log.position);
  if (log.stopped && now >= 0) reveal(now);
  else if (wasAtEnd) table.scrollTop = table.scrollHeight;
  drawRows();
}

table.addEventListener('keydown', (event) => {
  const place = shown.findIndex(({ index }) => index === selected);
  const page = Math.floor(table.clientHeight / ROW_HEIGHT) - 1;
  const moves: Record<string, number | undefined> = {
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -page,
    PageDown: page,
    Home: -Infinity,
    End: Infinity,
  };
  const move = moves[event.key];
  if (event.key === 'Enter' && place >= 0) travel(shown[place], event.shiftKey ? 'return' : 'call');
  if (move === undefined || shown.length === 0) return;
  event.preventDefault();
  const next = Math.max(0, Math.min(shown.length - 1, place + move));
  selected = shown[next].index;
  reveal(next);
  drawRows();
});
table.addEventListener('scroll', drawRows);
new ResizeObserver(drawRows).observe(table);
filter.value = host.getState() ?? '';
filter.addEventListener('input', () => {
  host.setState(filter.value);
  refresh();
});
window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  session = data.session;
  log.apply(data.change);
  refresh();
});
host.postMessage({ kind: 'ready' });
