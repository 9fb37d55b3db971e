/** Holds things back, in order and in bounded memory, until more is known of them. */
export class Delay<Item> {
  private items: { readonly item: Item; readonly size: number }[] = [];
  private head = 0;
  private size = 0;
  private readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  add(item: Item, size: number): void {
    this.items.push({ item, size });
    this.size += size;
  }

  /** Lets go of the oldest items while they are ready or there are too many. */
  release(isReady: (item: Item) => boolean, receive: (item: Item) => void): void {
    for (let next = this.items[this.head]; next !== undefined; next = this.items[++this.head]) {
      if (this.size <= this.capacity && !isReady(next.item)) break;
      this.size -= next.size;
      receive(next.item);
    }
    if (2 * this.head < this.items.length) return;
    this.items = this.items.slice(this.head);
    this.head = 0;
  }
}
