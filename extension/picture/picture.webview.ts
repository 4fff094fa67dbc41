import { hex } from '../../pintos/kernel/layout';
import type { AddressWalk, Answer, Area, Cell, Picture } from '../../pintos/picture/picture';
import { button, byId, element } from '../webview/dom';
import { drawArrows, partOf } from './arrows';
import type { FromPage, ToPage } from './messages';
import './picture.css';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const host = acquireVsCodeApi();
const threads = byId<HTMLSelectElement>('threads');
const addressInput = byId<HTMLInputElement>('address');
let picture: Picture | undefined;
let topic: string | undefined;
/** The user asked for the walk that is on its way, so it is scrolled to. */
let revealWalk = false;

function requestWalk(reveal: boolean): void {
  revealWalk = reveal;
  if (addressInput.value.trim()) host.postMessage({ kind: 'walk', address: addressInput.value });
}

function addressButton(address: number): HTMLElement {
  const walk = (): void => {
    addressInput.value = hex(address);
    requestWalk(true);
  };
  const made = button('address', walk, hex(address, 8));
  made.title = 'Walk the page tables for this address';
  return made;
}

function cellElement({ id, address, label, value, note, mark }: Cell): HTMLElement {
  const content = element('span', 'content', element('span', 'label', label));
  if (value) content.append(element('span', 'value', value));
  if (note) content.append(element('span', 'note', note));
  const place = address === undefined ? element('span', 'address') : addressButton(address);
  const made = element('div', `cell ${mark ?? ''}`, place, content);
  if (id) made.id = `part-${id}`;
  return made;
}

function areaElement({ id, title, detail, tone, gauge, cells }: Area): HTMLElement {
  const heading = element('h3', '', title, ' ', element('span', 'note', detail ?? ''));
  const made = element('div', `area ${tone}`, heading, ...cells.map(cellElement));
  made.id = `part-${id}`;
  if (gauge !== undefined) {
    const bar = element('div', gauge > 0.8 ? 'used much' : 'used');
    bar.style.width = `${gauge * 100}%`;
    made.append(element('div', 'gauge', bar));
  }
  return made;
}

/** Shows the chosen question's answer, and lights up the parts that it speaks of. */
function showAnswer(): void {
  const chosen = picture?.answers.find((answer) => answer.topic === topic);
  for (const part of document.querySelectorAll('.lit')) part.classList.remove('lit');
  for (const id of chosen?.shownBy ?? []) partOf(id)?.classList.add('lit');
  for (const choice of byId('topics').children)
    choice.ariaPressed = String(choice.textContent === topic);
  const parts = chosen ? [element('b', '', chosen.question), ' ', chosen.answer] : [];
  byId('answer').replaceChildren(...parts);
}

function topicButton(answer: Answer): HTMLElement {
  const toggle = (): void => {
    topic = topic === answer.topic ? undefined : answer.topic;
    showAnswer();
  };
  const made = button('topic', toggle, answer.topic);
  made.title = answer.question;
  return made;
}

function showPicture(next: Picture): void {
  picture = next;
  byId('main').hidden = threads.hidden = false;
  byId('questions').hidden = next.answers.length === 0;
  byId('summary').textContent = next.summary;
  threads.replaceChildren(
    ...next.threads.map(
      ({ tid, label }) => new Option(label, String(tid), false, tid === next.tid),
    ),
  );
  byId('kernel').replaceChildren(...next.kernel.map(areaElement));
  byId('user').replaceChildren(...next.user.map(areaElement));
  if (next.user.length === 0)
    byId('user').append(element('p', 'note', 'None. Choose another thread above.'));
  byId('topics').replaceChildren('Explain:', ...next.answers.map(topicButton));
  showAnswer();
  drawArrows(byId('arrows'), next.arrows);
  requestWalk(false);
}

function walkElements({ address, fields, steps, verdict, bytes }: AddressWalk): HTMLElement[] {
  const parts = fields.map(({ name, bits, value }) =>
    element(
      'div',
      'field',
      element('span', 'value', bits),
      element('span', 'note', `${name} ${value}`),
    ),
  );
  const rows = steps.map(({ title, where, value, meaning, ok }) =>
    element(
      'li',
      ok ? '' : 'bad',
      element('span', '', element('b', '', title), ' ', element('span', 'note', where)),
      element('span', '', element('span', 'value', value), ' ', meaning),
    ),
  );
  return [
    element('div', 'fields', element('span', 'value', `${hex(address, 8)} =`), ...parts),
    element('ol', 'steps', ...rows),
    element('p', '', verdict),
    ...(bytes ? [element('p', 'value', `${bytes.hex}  ${bytes.text}`)] : []),
  ];
}

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.kind === 'picture' || data.kind === 'stale') {
    byId('stale').textContent = data.kind === 'stale' ? data.reason : '';
    document.body.classList.toggle('stale', data.kind === 'stale');
    if (data.kind === 'picture') showPicture(data.picture);
    return;
  }
  const content =
    data.kind === 'walk' ? walkElements(data.walk) : [element('p', 'bad', data.reason)];
  byId('walk').replaceChildren(...content);
  if (revealWalk) byId('walker').scrollIntoView({ block: 'nearest' });
});
threads.addEventListener('change', () =>
  host.postMessage({ kind: 'thread', tid: Number(threads.value) }),
);
byId('walk-form').addEventListener('submit', (event) => {
  event.preventDefault();
  requestWalk(true);
});
new ResizeObserver(() => drawArrows(byId('arrows'), picture?.arrows ?? [])).observe(
  byId('drawing'),
);
host.postMessage({ kind: 'ready' });
