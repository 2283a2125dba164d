// A plane through the evidence: two groups vary and the others are held fixed.
import type { Evidence, Finding, Point } from "./evidence.ts";

export interface Plane {
  /** The groups on the two axes. */
  readonly x: number;
  readonly y: number;
  /** The capital of the other groups; the entries for `x` and `y` are ignored. */
  readonly at: Point;
}

export interface Corner {
  readonly x: number;
  readonly y: number;
  readonly index: number;
}

/** Sorted once, so that each frame of a replay is one pass. */
export interface Section {
  /** From left to right. */
  readonly accepted: readonly Corner[];
  /** From right to left. */
  readonly rejected: readonly Corner[];
}

/** The findings that bear on the plane: with `side` 1 those at or below it, with -1 those at or above it. */
function project(findings: readonly Finding[], { x, y, at }: Plane, side: 1 | -1): Corner[] {
  const bears = (value: number, g: number): boolean => g === x || g === y || side * value <= side * at[g];
  const corners: Corner[] = [];
  for (const { index, point } of findings) if (point.every(bears)) corners.push({ x: point[x], y: point[y], index });
  return corners;
}

function compare(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sectionOf(evidence: Evidence, plane: Plane): Section {
  const { lowerBound } = evidence;
  const outsideDomain = plane.at.some((value, g) => g !== plane.x && g !== plane.y && value < lowerBound[g]);
  const rejected = project(evidence.rejected, plane, -1);
  rejected.push(
    { x: outsideDomain ? Infinity : lowerBound[plane.x], y: Infinity, index: 0 },
    { x: Infinity, y: lowerBound[plane.y], index: 0 },
  );
  return {
    accepted: project(evidence.accepted, plane, 1).sort((a, b) => compare(a.x, b.x) || compare(a.y, b.y)),
    rejected: rejected.sort((a, b) => compare(b.x, a.x) || compare(b.y, a.y)),
  };
}

function extremeCorners(sorted: readonly Corner[], upTo: number, side: 1 | -1): Corner[] {
  const corners: Corner[] = [];
  let record = Infinity;
  for (const corner of sorted) {
    if (corner.index > upTo || side * corner.y >= record) continue;
    record = side * corner.y;
    corners.push(corner);
  }
  return corners;
}

/** The minimal accepted points after `upTo` iterations, from left to right. */
export function acceptedCorners(section: Section, upTo = Infinity): Corner[] {
  return extremeCorners(section.accepted, upTo, 1);
}

/** The maximal rejected points after `upTo` iterations, from right to left. */
export function rejectedCorners(section: Section, upTo = Infinity): Corner[] {
  return extremeCorners(section.rejected, upTo, -1);
}

/** Maps capital to pixels, and must clamp to a finite range. */
export type ToPixel = (capital: number) => number;

export interface Staircase {
  /** SVG path data for the boundary. */
  readonly edge: string;
  /** SVG path data for the region. */
  readonly area: string;
}

/**
 * The region above accepted corners (`towards` is Infinity) or below rejected ones (-Infinity). Corners that fall
 * within a quarter of a pixel of the last one drawn are left out, which only ever shrinks the region.
 */
export function staircase(corners: readonly Corner[], towards: number, toX: ToPixel, toY: ToPixel): Staircase {
  if (corners.length === 0) return { edge: "", area: "" };
  const farX = toX(towards);
  const farY = toY(towards);
  let [lastX, lastY] = [toX(corners[0].x), toY(corners[0].y)];
  let edge = `M${lastX.toFixed(2)} ${farY}V${lastY.toFixed(2)}`;
  for (const corner of corners) {
    const [x, y] = [toX(corner.x), toY(corner.y)];
    if (Math.abs(x - lastX) < 0.25 && Math.abs(y - lastY) < 0.25) continue;
    edge += `H${x.toFixed(2)}V${y.toFixed(2)}`;
    [lastX, lastY] = [x, y];
  }
  edge += `H${farX}`;
  return { edge, area: `${edge}V${farY}Z` };
}
