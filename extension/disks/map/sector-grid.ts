import type { Area, Region } from '../../../pintos/disk/sector-map';
import { element } from '../../webview/dom';

export const COLUMNS = 64;
/** A usual 2 MB disk fits on one page. */
export const PAGE_SECTORS = 4096;
const FILE_COLOURS = 5;

/** The style classes of each region. Neighbouring files get different colours. */
export function paintsOf(area: Area): Map<Region, string> {
  const files = [...new Set(area.regions.flatMap((region) => region.file ?? []))];
  return new Map(
    area.regions.map((region) => {
      const { file, content } = region;
      const owner = file === undefined ? 'no-file' : `colour-${files.indexOf(file) % FILE_COLOURS}`;
      return [region, `cell ${content} ${owner}`];
    }),
  );
}

/** One cell for each sector of the page that holds the chosen one. */
export class SectorGrid {
  private cells: HTMLElement[] = [];
  private area?: Area;
  private first = 0;

  constructor(
    private readonly root: HTMLElement,
    choose: (sector: number) => void,
    open: () => void,
  ) {
    root.addEventListener('click', ({ target }) => {
      const index = this.cells.indexOf(target as HTMLElement);
      if (index >= 0) choose(this.first + index);
    });
    root.addEventListener('dblclick', open);
  }

  show(area: Area, sector: number): void {
    const first = sector - (sector % PAGE_SECTORS);
    if (area !== this.area || first !== this.first) this.draw(area, first);
    this.root.querySelector('.chosen')?.classList.remove('chosen');
    const cell = this.cells[sector - first];
    cell.classList.add('chosen');
    if (document.activeElement === this.root) cell.scrollIntoView({ block: 'nearest' });
  }

  private draw(area: Area, first: number): void {
    [this.area, this.first, this.cells] = [area, first, []];
    const children: HTMLElement[] = [];
    for (const [region, paint] of paintsOf(area)) {
      const end = Math.min(region.start + region.count, first + PAGE_SECTORS);
      for (let sector = Math.max(region.start, first); sector < end; sector++) {
        if (sector % COLUMNS === 0) {
          children.push(element('span', 'row', sector % (4 * COLUMNS) === 0 ? String(sector) : ''));
        }
        const cell = element('span', paint);
        cell.title = `${sector}: ${region.label}`;
        this.cells.push(cell);
        children.push(cell);
      }
    }
    this.root.replaceChildren(...children);
  }
}
