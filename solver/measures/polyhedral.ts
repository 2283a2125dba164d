// A polyhedral measure is −min { c·u + E[c̃·U] : u ∈ 𝒰1, U ∈ 𝒰2, b·u + b̃·U = Y }. The stages meet only in the number
// s = b·u, and 𝒰2 is a cone, so the program collapses to one dimension:
//
//   value(Y) = max over s of  −f(s) + gain · E[(Y − s)⁺] − loss · E[(s − Y)⁺]
//
// where f, the first stage's least cost, is convex and piecewise linear. Evaluating that needs no solver.
import type { Stage } from "../requests.ts";
import { quantileUnder } from "./quantile.ts";

export interface Knot {
  readonly at: number;
  readonly cost: number;
}

export interface PolyhedralMeasure {
  readonly kind: "polyhedral";
  /** As given, for the programs that HiGHS solves. */
  readonly firstStage: Stage;
  readonly secondStage: Stage;
  readonly gain: number;
  /** At least `gain`. Infinite if the second stage cannot cover a shortfall. */
  readonly loss: number;
  /** Points of f in increasing order. Their chords give the same value as f for every possible aggregate. */
  readonly knots: readonly Knot[];
}

export function polyhedralValue(
  { gain, loss, knots }: PolyhedralMeasure,
  probabilities: Float64Array,
): (outcomes: Float64Array) => number {
  const quantile = quantileUnder(probabilities);
  const recourse = (outcomes: Float64Array, s: number): number => {
    let total = 0;
    for (let k = 0; k < probabilities.length; k++) {
      const excess = outcomes[k] - s;
      if (probabilities[k] > 0 && excess !== 0) total += probabilities[k] * excess * (excess > 0 ? gain : loss);
    }
    return total;
  };
  return (outcomes) => {
    let best = recourse(outcomes, knots[0].at) - knots[0].cost;
    for (let i = 1; i < knots.length; i++) {
      // Along one chord the objective peaks at a quantile, or at an end if that quantile does not exist.
      const from = knots[i - 1];
      const to = knots[i];
      const slope = (to.cost - from.cost) / (to.at - from.at);
      const rise = -slope - gain;
      if (rise <= 0) break;
      const peak = rise >= loss - gain ? to.at : quantile(outcomes, rise / (loss - gain));
      const s = Math.min(Math.max(peak, from.at), to.at);
      best = Math.max(best, recourse(outcomes, s) - from.cost - slope * (s - from.at));
    }
    return best;
  };
}
