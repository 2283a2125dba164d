// Upper and lower bounds on every scenario's aggregate at one allocation, which the kernel tightens on request.
// Payments rise with capital, so bounds carry over: upper ones to smaller allocations, lower ones to larger ones.
import { isAtOrBelow, type Point, type RiskModel } from "../problems/model.ts";
import { acquireKernel, type Kernel, releaseKernel } from "./instance.ts";
import { LANES, type Layout, layoutOf, orderScenarios, writeFullPlan, writeLane } from "./layout.ts";

/** Upper bounds on the payments under `capital`, and so under any smaller allocation. */
interface State {
  /** In doubles from the start of the memory. */
  readonly at: number;
  readonly aggregates: Float64Array;
  capital: Point | null;
  lastUse: number;
}

/** A box of allocations for which the plans leave out the banks whose payments cannot change. */
interface Focus {
  readonly low: Point;
  readonly anchor: State;
  readonly lower: Float64Array;
}

/** The blocks worth a sweep: those whose bounds are more than `slack` apart on average, in lanes below `enough`. */
export interface Scope {
  slack: number;
  enough: number;
}

export const EVERY_BLOCK: Readonly<Scope> = { slack: -Infinity, enough: Infinity };

export interface Bounds extends Disposable {
  /** The scenario in each lane. The bounds are by lane, and have some padding after the last. */
  readonly scenarios: Int32Array;
  readonly upper: Float64Array;
  readonly lower: Float64Array;
  /** Where the last descent or ascent seems to be heading. It proves nothing. */
  readonly estimate: Float64Array;
  /** Moves to an allocation, with the best bounds that earlier ones left. */
  start(capital: Point): void;
  /** Lowers the upper bounds by one sweep, but for blocks within `settled` of their estimate. False if it swept none. */
  descend(scope: Scope, settled: number): boolean;
  /** Guesses payments below where the descent is heading; more caution guesses lower. */
  extrapolate(scope: Scope, caution: number, least: number): void;
  /** Sweeps the guess, and raises the lower bound of each lane that it certifies. True if it certified all it swept. */
  ascend(scope: Scope, includeProven: boolean): boolean;
  /** Records a lane's exact clearing. */
  settle(lane: number, payments: Float64Array, aggregate: number): void;
  /** Opens a box from `low` up to the present allocation, which must have been started out of focus, and starts at `low`. */
  focusFrom(low: Point): void;
  /** After an ascent of every block at the box's lowest corner, leaves out the banks that cannot change within it. */
  narrow(): void;
  unfocus(): void;
  /** Holds on to the present upper bounds, in place of the last ones that were kept. */
  keep(): void;
}

export class AggregateBounds implements Bounds {
  readonly upper: Float64Array;
  readonly lower: Float64Array;
  readonly estimate: Float64Array;
  readonly #model: RiskModel;
  readonly #layout: Layout;
  readonly #kernel: Kernel;
  readonly #memory: Float64Array;
  readonly #states: State[];
  #current: State;
  #focus: Focus | null = null;
  #kept: State | null = null;
  #clock = 0;

  constructor(model: RiskModel, readonly scenarios: Int32Array = orderScenarios(model)) {
    const layout = layoutOf(model, scenarios.length);
    const kernel = acquireKernel(layout.bytes);
    const { buffer } = kernel.memory;
    const laneCount = layout.blockCount * LANES;
    const bankCount = model.group.length;
    this.#model = model;
    this.#layout = layout;
    this.#kernel = kernel;
    this.#memory = new Float64Array(buffer);
    this.estimate = new Float64Array(buffer, layout.estimate, laneCount);
    this.upper = new Float64Array(buffer, layout.upper, laneCount);
    this.lower = new Float64Array(buffer, layout.lower, laneCount);
    this.#states = layout.states.map((at) => (
      { at: at / 8, aggregates: new Float64Array(laneCount), capital: null, lastUse: 0 }
    ));
    this.#current = this.#states[0];

    const { alpha, beta } = model.system;
    kernel.exports.setModel(alpha, beta, model.aggregation.kind === "quadratic", layout.blockCount, bankCount);
    kernel.exports.setArrays(layout.capital, layout.blocks, layout.cashFlows, layout.guess);
    kernel.exports.setLanes(layout.upper, layout.lower, layout.estimate, layout.scratch);
    kernel.exports.usePlan(layout.fullPlan);
    writeFullPlan(buffer, layout.fullPlan, model);
    for (let lane = 0; lane < laneCount; lane++) {
      const from = this.scenarios[Math.min(lane, this.scenarios.length - 1)] * bankCount;
      writeLane(this.#memory, layout.cashFlows, lane, { values: model.cashFlows, from, bankCount });
    }
  }

  start(capital: Point): void {
    this.#current.aggregates.set(this.upper);
    const box = this.#focus;
    if (box && !(isAtOrBelow(box.low, capital) && isAtOrBelow(capital, box.anchor.capital!))) this.unfocus();
    const source = this.#nearestAbove(capital);
    const target = this.#leastUsed(source);
    if (!source) this.#payInFull(target);
    else if (source !== target) {
      this.#memory.copyWithin(target.at, source.at, source.at + this.#layout.arrayBytes / 8);
      source.lastUse = ++this.#clock;
    }
    if (source) this.upper.set(source.aggregates);
    else this.upper.fill(this.#model.fullAggregate);
    if (this.#focus) this.lower.set(this.#focus.lower);
    else this.lower.fill(0);
    for (let g = 0; g < capital.length; g++) this.#memory[this.#layout.capital / 8 + g] = capital[g];
    target.capital = capital;
    target.lastUse = ++this.#clock;
    this.#current = target;
    this.#kernel.exports.restart();
  }

  descend({ slack, enough }: Scope, settled: number): boolean {
    return this.#kernel.exports.descend(this.#current.at * 8, slack, settled, enough) > 0;
  }

  extrapolate({ slack, enough }: Scope, caution: number, least: number): void {
    this.#kernel.exports.extrapolate(this.#current.at * 8, caution, least, slack, enough);
  }

  ascend({ slack, enough }: Scope, includeProven: boolean): boolean {
    return this.#kernel.exports.ascend(includeProven, slack, enough) === 0;
  }

  settle(lane: number, payments: Float64Array, aggregate: number): void {
    writeLane(this.#memory, this.#current.at * 8, lane, { values: payments, from: 0, bankCount: payments.length });
    this.upper[lane] = this.lower[lane] = aggregate;
  }

  focusFrom(low: Point): void {
    this.#focus = { low, anchor: this.#current, lower: new Float64Array(this.lower.length) };
    this.start(low);
  }

  narrow(): void {
    const { anchor, lower } = this.#focus!;
    lower.set(this.lower);
    const { blockCount, blocksPerPlan, fullPlan, fixed, narrowedPlans } = this.#layout;
    for (let first = 0, at = narrowedPlans; first < blockCount; first += blocksPerPlan) {
      const last = Math.min(first + blocksPerPlan, blockCount);
      at = this.#kernel.exports.narrow(fullPlan, at, first, last, anchor.at * 8, fixed);
    }
  }

  keep(): void {
    this.#kept = this.#current;
  }

  unfocus(): void {
    this.#kernel.exports.usePlan(this.#layout.fullPlan);
    this.#focus = null;
  }

  [Symbol.dispose](): void {
    releaseKernel(this.#kernel);
  }

  /** The closest state among those that bound this allocation. */
  #nearestAbove(capital: Point): State | null {
    let nearest: State | null = null;
    let least = Infinity;
    for (const state of this.#states) {
      if (!state.capital || !isAtOrBelow(capital, state.capital)) continue;
      let distance = 0;
      for (let g = 0; g < capital.length; g++) distance += state.capital[g] - capital[g];
      if (distance < least) {
        nearest = state;
        least = distance;
      }
    }
    return nearest;
  }

  /** The state to overwrite: never the anchor or the kept one, and the source only if there is no other. */
  #leastUsed(source: State | null): State {
    let oldest: State | null = null;
    for (const state of this.#states) {
      if (state === source || state === this.#focus?.anchor || state === this.#kept) continue;
      if (!oldest || state.lastUse < oldest.lastUse) oldest = state;
    }
    return oldest ?? source!;
  }

  #payInFull({ at }: State): void {
    const { obligations } = this.#model.system;
    const memory = this.#memory;
    const block = obligations.length * LANES;
    for (let i = 0, to = at; i < obligations.length; i++) {
      for (let lane = 0; lane < LANES; lane++) memory[to++] = obligations[i];
    }
    for (let b = 1; b < this.#layout.blockCount; b++) memory.copyWithin(at + b * block, at, at + block);
  }
}
