/** A queue of bounded size, which holds items back until later input has shown what to do with them. */
export class DelayQueue<Item> {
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

  /** Emits the oldest items for as long as they are ready or the queue is over its capacity. */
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
