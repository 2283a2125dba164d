// What a run's iterations prove. Everything above an accepted point is acceptable; everything at or below a rejected
// point, or below the lower bound, is not; the rest is undecided.

/** One amount of capital for each group. */
export type Point = readonly number[];

export interface Bounds {
  readonly epsilon: number;
  readonly lowerBound: Point;
  /** From here up, more capital for a group changes nothing. */
  readonly upperBound: Point;
}

export interface Iteration {
  readonly index: number;
  readonly accepted: Point | null;
  readonly rejected: Point | null;
}

export interface Finding {
  /** The iteration that found the point. */
  readonly index: number;
  readonly point: Point;
}

export interface Evidence extends Bounds {
  readonly iterationCount: number;
  /** In the order found. */
  readonly accepted: readonly Finding[];
  /** In the order found. A coordinate that stands for "however large" is infinite. */
  readonly rejected: readonly Finding[];
}

export function noEvidence({ epsilon, lowerBound, upperBound }: Bounds): Evidence {
  return { epsilon, lowerBound, upperBound, iterationCount: 0, accepted: [], rejected: [] };
}

/** Adds the iterations that follow those already known. */
export function withIterations(evidence: Evidence, iterations: readonly Iteration[]): Evidence {
  const accepted = evidence.accepted.slice();
  const rejected = evidence.rejected.slice();
  const unbounded = (value: number, g: number): number => value >= evidence.upperBound[g] ? Infinity : value;
  for (const iteration of iterations) {
    const { index } = iteration;
    if (iteration.accepted) accepted.push({ index, point: iteration.accepted });
    if (iteration.rejected) rejected.push({ index, point: iteration.rejected.map(unbounded) });
  }
  return { ...evidence, accepted, rejected, iterationCount: iterations.at(-1)?.index ?? evidence.iterationCount };
}

/** Evidence from a run's inner points alone, which is enough to draw its acceptable region. */
export function innerEvidence(bounds: Bounds, inner: readonly Point[]): Evidence {
  return { ...noEvidence(bounds), accepted: inner.map((point) => ({ index: 0, point })) };
}

export function totalCapital(point: Point, groupWeights: Point): number {
  let total = 0;
  for (let g = 0; g < point.length; g++) total += point[g] * groupWeights[g];
  return total;
}

/** The accepted point with the least total capital among the first `upTo` iterations. */
export function cheapestAccepted(
  evidence: Pick<Evidence, "accepted">,
  groupWeights: Point,
  upTo = Infinity,
): Point | null {
  let best: Point | null = null;
  let least = Infinity;
  for (const { index, point } of evidence.accepted) {
    if (index > upTo) break;
    const total = totalCapital(point, groupWeights);
    if (total < least) [best, least] = [point, total];
  }
  return best;
}

/** With one group: the least accepted amount, and the greatest amount below which nothing is acceptable. */
export function bracket(evidence: Evidence, upTo = Infinity): { accepted: number; rejected: number } {
  let accepted = Infinity;
  let rejected = evidence.lowerBound[0];
  for (const { index, point } of evidence.accepted) if (index <= upTo) accepted = Math.min(accepted, point[0]);
  for (const { index, point } of evidence.rejected) if (index <= upTo) rejected = Math.max(rejected, point[0]);
  return { accepted, rejected };
}
