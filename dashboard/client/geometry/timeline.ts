// The clock of a replay. Each halving of the gap takes a multiple of the iterations before it, so time runs on a
// logarithmic scale, and the picture sharpens at an even pace.

/** Up to about this many iterations the scale is linear. */
const LINEAR = 12;

/** The gap after a number of iterations. */
export interface GapSample {
  readonly iterations: number;
  readonly gap: number;
}

/** How many of `total` iterations have been made at a position from 0 to 1. */
export function iterationsAt(position: number, total: number): number {
  return Math.round(LINEAR * ((total / LINEAR + 1) ** position - 1));
}

export function positionOf(iterations: number, total: number): number {
  return total === 0 ? 1 : Math.log1p(iterations / LINEAR) / Math.log1p(total / LINEAR);
}

/** Up to `count` distinct numbers of iterations, evenly spread over the replay and ending with `total`. */
export function checkpoints(total: number, count: number): number[] {
  const spread = Array.from({ length: count }, (_, i) => iterationsAt((i + 1) / count, total));
  return [...new Set(spread)].filter((iterations) => iterations > 0);
}

/** The gap never rises, so the last sample up to `iterations` is a bound on it. */
export function gapAt(samples: readonly GapSample[], iterations: number): number | null {
  return samples.findLast((sample) => sample.iterations <= iterations)?.gap ?? null;
}
