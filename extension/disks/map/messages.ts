import type { SectorDetails } from '../../../pintos/disk/sector-details';
import type { SectorMap } from '../../../pintos/disk/sector-map';

export type ToPage =
  | { kind: 'map'; map: SectorMap }
  | { kind: 'select'; file: string }
  | { kind: 'details'; area: number; details: SectorDetails };

export type FromPage =
  | { kind: 'ready' }
  | { kind: 'inspect'; area: number; sector: number }
  | { kind: 'open'; file: string };
