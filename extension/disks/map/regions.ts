import type { Area, Region } from '../../../pintos/disk/sector-map';

export function regionAt(area: Area, sector: number): Region | undefined {
  return area.regions.find(({ start, count }) => sector >= start && sector < start + count);
}
