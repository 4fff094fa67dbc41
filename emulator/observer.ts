export interface Observer {
  dispose(): void;
}

/** Callbacks that may be added and removed while they are being called. */
export class ObserverList<Item> {
  items: readonly Item[] = [];

  constructor(private readonly changed: () => void = () => {}) {}

  add(item: Item): Observer {
    this.items = [...this.items, item];
    this.changed();
    let disposed = false;
    return {
      dispose: () => {
        if (disposed) return;
        disposed = true;
        this.items = this.items.toSpliced(this.items.indexOf(item), 1);
        this.changed();
      },
    };
  }
}
