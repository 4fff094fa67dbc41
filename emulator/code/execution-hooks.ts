import { type Observer, ObserverList } from '../observer';
import type { BlockCache } from './block-cache';

interface Hook {
  callback: () => void;
  where: (() => boolean) | undefined;
}

interface Site {
  hooks: ObserverList<Hook>;
  /** Translated code runs over it without asking, since no hook applied there. */
  passedOver: boolean;
  /** How often in a row it was reached with no hook on it. */
  emptyVisits: number;
}

/** An empty site stays this long, since hooks on return addresses come and go all the time. */
const MAX_EMPTY_VISITS = 2000;

/** Callbacks at linear addresses. A block always starts at such an address, and is marked. */
export class ExecutionHooks {
  private readonly sites = new Map<number, Site>();

  constructor(private readonly cache: BlockCache) {
    cache.isHookSite = (linear) => this.sites.has(linear);
  }

  add(address: number, hook: Hook): Observer {
    const linear = address | 0;
    let site = this.sites.get(linear);
    if (!site || site.passedOver) this.cache.dropAt(linear);
    if (!site) {
      site = { hooks: new ObserverList(), passedOver: false, emptyVisits: 0 };
      this.sites.set(linear, site);
    }
    site.passedOver = false;
    site.emptyVisits = 0;
    return site.hooks.add(hook);
  }

  has(linear: number): boolean {
    return this.sites.size > 0 && this.sites.has(linear);
  }

  /** Whether the code that is mapped at a site now may be translated as if it had no hook. */
  passOver(linear: number): boolean {
    const site = this.sites.get(linear);
    if (!site) return true;
    const hooks = site.hooks.items;
    if (hooks.length === 0 || hooks.some((hook) => hook.where?.() ?? true)) return false;
    return (site.passedOver = true);
  }

  /** Forgets every answer that a `where` gave. */
  refresh(): void {
    for (const [linear, site] of this.sites) {
      if (site.passedOver) this.cache.dropAt(linear);
      site.passedOver = false;
    }
  }

  fire(linear: number): void {
    const site = this.sites.get(linear);
    if (!site) return;
    const hooks = site.hooks.items;
    for (const hook of hooks) {
      // An earlier callback may have disposed of this one.
      if (site.hooks.items !== hooks && !site.hooks.items.includes(hook)) continue;
      if (hook.where?.() ?? true) hook.callback();
    }
    if (hooks.length === 0 && ++site.emptyVisits > MAX_EMPTY_VISITS) {
      this.sites.delete(linear);
      this.cache.dropAt(linear);
    }
  }
}
