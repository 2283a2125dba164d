// STAIRCASE's grid. On each axis, line 0 is the group's least capital, the last line is its ceiling, and the lines
// between are the multiples of ε, which are easy to read.
import type { Point } from "../problems/model.ts";

export interface Grid {
  readonly epsilon: number;
  readonly corner: Point;
  readonly ceiling: Point;
  /** Line i between the two lies at `offset + i` times ε. */
  readonly offset: Point;
  /** At least 1. */
  readonly lastLine: Point;
}

/** Dividing gives 0.15 where multiplying gives 0.15000000000000002. */
function multiple(count: number, epsilon: number): number {
  return Number.isInteger(1 / epsilon) ? count / (1 / epsilon) : count * epsilon;
}

/** The greatest count whose multiple is at most the value. */
function multiplesUpTo(value: number, epsilon: number): number {
  let count = Math.floor(value / epsilon) + 1;
  while (multiple(count, epsilon) > value) count--;
  return count;
}

export function gridOf(corner: Point, ceiling: Point, epsilon: number): Grid {
  const offset = corner.map((least) => multiplesUpTo(least, epsilon));
  const lastLine = ceiling.map((top, g) => Math.max(1, -multiplesUpTo(-top, epsilon) - offset[g]));
  return { epsilon, corner, ceiling, offset, lastLine };
}

export function coordinate(grid: Grid, g: number, line: number): number {
  if (line >= grid.lastLine[g]) return grid.ceiling[g];
  return line === 0 ? grid.corner[g] : multiple(grid.offset[g] + line, grid.epsilon);
}
