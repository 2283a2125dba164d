// The minimal vertices of what remains of a box's upper set once the cones below rejected points are cut out.
import type { Point } from "../problems/model.ts";
import { PointIndex } from "./point_index.ts";

export interface Cut {
  readonly removed: readonly Point[];
  readonly added: readonly Point[];
}

export function compareLexicographically(a: Point, b: Point): number {
  for (let g = 0; g < a.length; g++) if (a[g] !== b[g]) return a[g] < b[g] ? -1 : 1;
  return 0;
}

export class OuterSet {
  readonly #vertices: PointIndex;
  readonly #ceiling: Point;

  /** `first` is the floor, with any coordinates that ride along. */
  constructor(floor: Point, ceiling: Point, first: Point = floor) {
    this.#vertices = new PointIndex(floor, ceiling);
    this.#vertices.add(first);
    this.#ceiling = ceiling;
  }

  /**
   * Each vertex strictly below the point gives way to copies with one coordinate raised to the point's, less those that
   * are not minimal. A rejection at a group's ceiling holds for any capital of that group, so it leaves no copy there.
   * Coordinates that ride along are taken from the point.
   */
  cut(rejected: Point): Cut {
    const ceiling = this.#ceiling;
    const removed = this.#vertices.takeBelow(rejected);
    const added: Point[] = [];
    for (let g = 0; g < ceiling.length && removed.length; g++) {
      if (rejected[g] >= ceiling[g]) continue;
      const copies: Point[] = [];
      for (const vertex of removed) {
        const copy = rejected.slice();
        for (let h = 0; h < ceiling.length; h++) if (h !== g) copy[h] = vertex[h];
        copies.push(copy);
      }
      // In this order no copy lies below an earlier one.
      if (copies.length > 1) copies.sort(compareLexicographically);
      for (const copy of copies) {
        if (this.#vertices.hasAtOrBelow(copy)) continue;
        this.#vertices.add(copy);
        added.push(copy);
      }
    }
    return { removed, added };
  }

  /** Whether the set holds this point. A point that was once a vertex is still one exactly when it does. */
  has(point: Point): boolean {
    return this.#vertices.hasAtOrBelow(point);
  }

  vertices(): Point[] {
    return this.#vertices.points();
  }
}
