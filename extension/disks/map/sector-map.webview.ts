import type { SectorDetails } from '../../../pintos/disk/sector-details';
import type { Area, SectorMap } from '../../../pintos/disk/sector-map';
import { button, byId, element } from '../../webview/dom';
import type { FromPage, ToPage } from './messages';
import { regionAt } from './regions';
import { COLUMNS, PAGE_SECTORS, paintsOf, SectorGrid } from './sector-grid';
import './sector-map.css';

interface Choice {
  area: number;
  sector: number;
}

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): Choice | undefined;
  setState(choice: Choice): void;
};

const BYTES_PER_LINE = 16;

const editor = acquireVsCodeApi();
const grid = new SectorGrid(byId('grid'), (sector) => choose(sector), openFile);
let map: SectorMap = { areas: [], note: '', findings: [] };
let chosen: Choice = editor.getState() ?? { area: 0, sector: 0 };
let drawnArea: Area | undefined;

function showMap(): void {
  byId('note').textContent = map.note;
  byId('main').hidden = map.areas.length === 0;
  byId('areas').replaceChildren(
    ...map.areas.map(({ label }, index) => button('tab', () => choose(0, index), label)),
  );
  byId('findings').replaceChildren(
    ...map.findings.map(({ message, sector }) =>
      element(
        'li',
        '',
        button('link', () => choose(sector, 0), message),
      ),
    ),
  );
  choose(chosen.sector, Math.max(0, Math.min(chosen.area, map.areas.length - 1)));
}

function choose(wanted: number, areaIndex = chosen.area): void {
  const area = map.areas[areaIndex];
  if (!area || !Number.isInteger(wanted)) return;
  const sector = Math.max(0, Math.min(wanted, area.count - 1));
  chosen = { area: areaIndex, sector };
  editor.setState(chosen);
  if (area !== drawnArea) showArea(area);
  grid.show(area, sector);
  const region = regionAt(area, sector);
  const more = area.count > PAGE_SECTORS ? ' Page Up and Page Down show the other sectors.' : '';
  byId('title').textContent = `Sector ${sector} · ${region?.label}`;
  byId('place').textContent =
    `${area.label}: ${area.count} in all. This is sector ${area.start + sector} of the disk.${more}`;
  byId('open').hidden = region?.file === undefined;
  editor.postMessage({ kind: 'inspect', ...chosen });
}

function showArea(area: Area): void {
  drawnArea = area;
  [...byId('areas').children].forEach((tab, index) => {
    tab.setAttribute('aria-pressed', String(index === chosen.area));
  });
  const entries = new Map<string, HTMLElement>();
  for (const [region, paint] of paintsOf(area)) {
    const isMetadataInode = region.content === 'inode' && region.file === undefined;
    const key = region.file === undefined ? region.label : `file ${region.file}`;
    if (isMetadataInode || entries.has(key)) continue;
    const swatch = element('span', paint.replace(' inode ', ' data '));
    entries.set(
      key,
      button('entry', () => choose(region.start), swatch, region.file ?? region.label),
    );
  }
  const inodeKey = element('span', 'entry', element('span', 'cell inode no-file'), 'Inode');
  const hasInodes = area.regions.some(({ content }) => content === 'inode');
  byId('legend').replaceChildren(...entries.values(), ...(hasInodes ? [inodeKey] : []));
}

function showDetails({ bytes, fields }: SectorDetails): void {
  byId('fields').replaceChildren(
    ...fields.flatMap(({ name, value, sector }) => [
      element('dt', '', name),
      element('dd', '', sector === undefined ? value : button('link', () => follow(sector), value)),
    ]),
  );
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += BYTES_PER_LINE) {
    const line = bytes.slice(offset, offset + BYTES_PER_LINE);
    const digits = line.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
    const text = String.fromCharCode(...line).replace(/[^ -~]/g, '.');
    lines.push(`${offset.toString(16).padStart(3, '0')}  ${digits}  ${text}`);
  }
  byId('bytes').textContent = lines.join('\n');
}

/** The link that had the focus is about to be replaced. */
function follow(sector: number): void {
  byId('grid').focus();
  choose(sector);
}

function openFile(): void {
  const file = regionAt(map.areas[chosen.area], chosen.sector)?.file;
  if (file !== undefined) editor.postMessage({ kind: 'open', file });
}

function sectorAfterKey(key: string, area: Area, sector: number): number | undefined {
  const region = regionAt(area, sector) ?? area.regions[0];
  const targets: Record<string, number | undefined> = {
    arrowleft: sector - 1,
    arrowright: sector + 1,
    arrowup: sector >= COLUMNS ? sector - COLUMNS : sector,
    arrowdown: sector + COLUMNS,
    pageup: sector - PAGE_SECTORS,
    pagedown: sector + PAGE_SECTORS,
    home: 0,
    end: area.count - 1,
    n: region.start + region.count,
    p: regionAt(area, sector - 1)?.start ?? 0,
  };
  return targets[key.toLowerCase()];
}

byId('grid').addEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === 'Enter') return openFile();
  const sector = sectorAfterKey(event.key, map.areas[chosen.area], chosen.sector);
  if (sector === undefined) return;
  event.preventDefault();
  choose(sector);
});
byId('open').addEventListener('click', openFile);
byId('goto').addEventListener('input', () => choose(byId<HTMLInputElement>('goto').valueAsNumber));

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.kind === 'map') {
    const isFirst = drawnArea === undefined;
    map = data.map;
    showMap();
    if (isFirst && document.hasFocus()) byId('grid').focus({ preventScroll: true });
  } else if (data.kind === 'select') {
    const owned = map.areas[0]?.regions.filter((region) => region.file === data.file) ?? [];
    const inode = owned.find((region) => region.content === 'inode');
    if (inode) choose(inode.start, 0);
  } else if (data.area === chosen.area && data.details.sector === chosen.sector) {
    showDetails(data.details);
  }
});
editor.postMessage({ kind: 'ready' });
