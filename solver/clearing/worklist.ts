import type { Adjacency } from "./system.ts";

/** Banks that need another look, first in first out, each at most once at a time. */
export class Worklist {
  readonly #ring: Int32Array;
  readonly #listed: Uint8Array;
  #head = 0;
  #tail = 0;

  constructor(bankCount: number) {
    this.#ring = new Int32Array(bankCount + 1);
    this.#listed = new Uint8Array(bankCount);
  }

  get size(): number {
    return this.#tail - this.#head + (this.#tail < this.#head ? this.#ring.length : 0);
  }

  clear(): void {
    while (this.take() >= 0);
  }

  add(bank: number): void {
    if (this.#listed[bank]) return;
    this.#listed[bank] = 1;
    this.#ring[this.#tail] = bank;
    if (++this.#tail === this.#ring.length) this.#tail = 0;
  }

  addAll(): void {
    for (let bank = 0; bank < this.#listed.length; bank++) this.add(bank);
  }

  addNeighbours({ start, bank: neighbour }: Adjacency, bank: number): void {
    for (let e = start[bank], end = start[bank + 1]; e < end; e++) this.add(neighbour[e]);
  }

  /** The next bank, or -1 when there is none. */
  take(): number {
    if (this.#head === this.#tail) return -1;
    const bank = this.#ring[this.#head];
    if (++this.#head === this.#ring.length) this.#head = 0;
    this.#listed[bank] = 0;
    return bank;
  }
}
