// The DIRECT engine. A test ends as soon as bounds on the scenarios' aggregates decide it: descending sweeps give upper
// bounds, and a certified guess lower ones. Bounds decide only with a margin above their rounding error. Closer calls
// are cleared exactly, so the answer is always that of `isAcceptable`, whatever was asked before.
import { AggregateBounds } from "../kernel/bounds.ts";
import { type Valuation, valuationOf } from "../measures/measure.ts";
import { quantileUnder } from "../measures/quantile.ts";
import {
  aggregateOf,
  inDomain,
  isAtOrBelow,
  paymentsUnder,
  type Point,
  reachesThreshold,
  type RiskModel,
  valueOf,
} from "../problems/model.ts";
import { throwIfRaised } from "../stop.ts";
import { barFor, REACH } from "../tolerances.ts";
import type { OpenOracle } from "./oracle.ts";

const T = (name: string, value: number): number => Number(Deno.env.get(name) ?? value);
/** Descents before the exact finish takes over. */
const PATIENCE = T("PATIENCE", 80);
/** A certificate is tried once the value is above the bar by this many times what it may still fall. */
const HEADROOM = T("HEADROOM", 2);
const CAUTION = T("CAUTION", 1.3);
const LEAST_REACH = T("LEAST", 0.3);
const ASCENTS = T("ASCENTS", 3);
const ANCHOR_DESCENTS = T("ANCHOR", 12);
const ANCHOR_FALL = T("AFALL", 0.01);
const LOW_DESCENTS = T("LOWD", 3);
export const stats = { tests: 0, accepts: 0, descents: 0, ascents: 0, focus: 0, exact: 0, anchor: 0 };

export class DirectOracle implements OpenOracle {
  readonly #model: RiskModel;
  readonly #stopFlag: Int32Array;
  readonly #bounds: AggregateBounds;
  readonly #value: Valuation;
  /** Aggregates above this level of the upper bounds do not enter the value. */
  readonly #enough: () => number;
  readonly #bar: number;
  readonly #margin: number;
  /** The box of the last hint, until a test falls in it: a resumed run may answer them all from its log. */
  #hint: { low: Point; high: Point } | null = null;

  constructor(model: RiskModel, stopFlag: Int32Array) {
    const { measure, fullAggregate } = model;
    this.#model = model;
    this.#stopFlag = stopFlag;
    this.#bounds = new AggregateBounds(model);
    const probabilities = Float64Array.from(this.#bounds.scenarios, (k) => model.probabilities[k]);
    this.#value = valuationOf(measure, probabilities);
    this.#bar = barFor(model.threshold);
    const span = this.#value(probabilities.map(() => fullAggregate)) - this.#value(probabilities.map(() => 0));
    this.#margin = REACH / 4 * Math.max(span, Math.abs(model.threshold));
    const quantile = quantileUnder(probabilities);
    this.#enough = "level" in measure ? () => quantile(this.#bounds.upper, measure.level) : () => Infinity;
  }

  get multiplyAdds(): number {
    return this.#bounds.multiplyAdds;
  }

  focus(low: Point, high: Point): void {
    this.#hint = { low, high };
  }

  accepts(capital: Point): boolean {
    throwIfRaised(this.#stopFlag);
    if (!inDomain(this.#model, capital)) return false;
    const hint = this.#hint;
    this.#hint = null;
    if (hint && isAtOrBelow(hint.low, capital) && isAtOrBelow(capital, hint.high)) {
      stats.focus++;
      this.#bounds.focus(
        hint.low,
        hint.high,
        (corner) => (corner === "high" ? this.#anchorAbove() : this.#anchorBelow()),
      );
    }
    this.#bounds.start(capital);
    stats.tests++;
    return this.#iterate() ?? this.#finishExactly(capital);
  }

  [Symbol.dispose](): void {
    this.#bounds[Symbol.dispose]();
  }

  #iterate(): boolean | null {
    const bounds = this.#bounds;
    const bar = this.#bar;
    const margin = this.#margin;
    if (this.#value(bounds.lower) >= bar + margin) return true;
    let value = this.#value(bounds.upper);
    let fall = 0;
    let failures = 0;
    for (let descents = 1; value >= bar - margin; descents++) {
      if (descents > PATIENCE) return null;
      throwIfRaised(this.#stopFlag);
      // Lanes whose bounds are this close cannot be what keeps the value from being certified.
      const slack = failures ? Math.max(0, value - bar) / 4 ** failures : 0;
      const enough = this.#enough();
      bounds.descend(slack, enough);
      stats.descents++;
      const earlierFall = fall;
      fall = value - (value = this.#value(bounds.upper));
      const isSettling = descents > 1 && fall < earlierFall &&
        HEADROOM * fall * fall < (value - bar) * (earlierFall - fall);
      if (!isSettling && fall > margin) continue;
      if (value >= bar + margin && this.#certify(slack, enough, failures++)) {
        stats.accepts++;
        return true;
      }
      if (fall <= 0 && Math.abs(value - bar) < margin && descents > 8) return null;
    }
    return false;
  }

  #certify(slack: number, enough: number, failures: number): boolean {
    const bounds = this.#bounds;
    bounds.extrapolate(CAUTION + failures / 2, LEAST_REACH + failures / 2);
    for (let ascents = 0; ascents < ASCENTS; ascents++) {
      stats.ascents++;
      const allCertified = bounds.ascend(slack, enough);
      if (this.#value(bounds.lower) >= this.#bar + this.#margin) return true;
      if (allCertified && ascents > 0) break;
    }
    return false;
  }

  /** Descends until the value falls by a small share of what it first did. */
  #anchorAbove(): void {
    let value = this.#value(this.#bounds.upper);
    let firstFall = 0;
    for (let descents = 0; descents < ANCHOR_DESCENTS; descents++) {
      throwIfRaised(this.#stopFlag);
      this.#bounds.descend(-Infinity, Infinity);
      stats.anchor++;
      const fall = value - (value = this.#value(this.#bounds.upper));
      firstFall ||= fall;
      if (fall <= ANCHOR_FALL * firstFall) break;
    }
  }

  #anchorBelow(): void {
    const bounds = this.#bounds;
    for (let descents = 0; descents < LOW_DESCENTS; descents++) {
      throwIfRaised(this.#stopFlag);
      stats.anchor++;
      bounds.descend(-Infinity, Infinity);
    }
    bounds.extrapolate(2 * CAUTION, 1);
    for (let ascents = 0; ascents < 2 * ASCENTS; ascents++) {
      stats.anchor++;
      if (bounds.ascend(-Infinity, Infinity)) return;
    }
  }

  /** Clears scenarios exactly, the least certain first, until the bounds decide or none is left. */
  #finishExactly(capital: Point): boolean {
    stats.exact++;
    const model = this.#model;
    const { scenarios, upper, lower } = this.#bounds;
    const lanes = Array.from(scenarios.keys()).sort((a, b) => upper[b] - lower[b] - (upper[a] - lower[a]));
    const aggregates = new Float64Array(lanes.length);
    const stride = Math.ceil(lanes.length / 64);
    for (const [done, lane] of lanes.entries()) {
      throwIfRaised(this.#stopFlag);
      const payments = paymentsUnder(model, scenarios[lane], capital);
      this.#bounds.settle(lane, payments, aggregates[scenarios[lane]] = aggregateOf(model, payments));
      if (done % stride) continue;
      if (this.#value(upper) < this.#bar - this.#margin) return false;
      if (this.#value(lower) >= this.#bar + this.#margin) return true;
    }
    return reachesThreshold(model, valueOf(model, aggregates));
  }
}
