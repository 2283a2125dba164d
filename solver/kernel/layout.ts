// Where a model lives in the kernel's memory. The top of kernel.as describes the formats.
import type { RiskModel } from "../problems/model.ts";
import { TIE } from "../tolerances.ts";

export const LANES = 10;
export const SLOT_BYTES = 8 * LANES;
const HEADER_BYTES = 16;
const ROW_BYTES = 52;
const LINK_BYTES = 12;
const BLOCK_BYTES = 16 + 3 * SLOT_BYTES;

/** Narrowed plans take about this much at most; beyond it, neighbouring blocks share one. */
const PLAN_BUDGET = 8 * 2 ** 20;
/** Small problems keep more states to start from. */
const STATE_BUDGET = 16 * 2 ** 20;

/** Byte offsets, but for the counts. */
export interface Layout {
  readonly blockCount: number;
  readonly blocksPerPlan: number;
  /** The size of an array with one value for each bank and lane. */
  readonly arrayBytes: number;
  readonly capital: number;
  readonly scratch: number;
  readonly blocks: number;
  readonly upper: number;
  readonly lower: number;
  readonly estimate: number;
  readonly fixed: number;
  readonly fullPlan: number;
  readonly narrowedPlans: number;
  readonly cashFlows: number;
  readonly guess: number;
  readonly states: readonly number[];
  readonly bytes: number;
}

export function layoutOf(model: RiskModel, scenarioCount: number): Layout {
  const bankCount = model.group.length;
  const blockCount = Math.ceil(scenarioCount / LANES);
  const arrayBytes = blockCount * bankCount * SLOT_BYTES;
  const planBytes = HEADER_BYTES + bankCount * ROW_BYTES + model.system.debtors.bank.length * LINK_BYTES;
  const blocksPerPlan = Math.min(blockCount, Math.ceil(blockCount * planBytes / PLAN_BUDGET));
  let bytes = 0;
  const take = (size: number): number => (bytes += Math.ceil(size / 64) * 64) - Math.ceil(size / 64) * 64;
  return {
    blockCount,
    blocksPerPlan,
    arrayBytes,
    capital: take(8 * model.floor.length),
    scratch: take(4 * SLOT_BYTES),
    blocks: take(blockCount * BLOCK_BYTES),
    upper: take(blockCount * SLOT_BYTES),
    lower: take(blockCount * SLOT_BYTES),
    estimate: take(blockCount * SLOT_BYTES),
    fixed: take(bankCount * SLOT_BYTES),
    fullPlan: take(planBytes),
    narrowedPlans: take(Math.ceil(blockCount / blocksPerPlan) * planBytes + LINK_BYTES),
    cashFlows: take(arrayBytes),
    guess: take(arrayBytes),
    states: Array.from({ length: 5 * arrayBytes <= STATE_BUDGET ? 5 : 3 }, () => take(arrayBytes)),
    bytes,
  };
}

/** Writes the plan that visits every bank with obligations. */
export function writeFullPlan(buffer: ArrayBufferLike, at: number, model: RiskModel): void {
  const { aggregation, system: { obligations, debtors } } = model;
  const view = new DataView(buffer);
  let end = at + HEADER_BYTES;
  for (let i = 0; i < obligations.length; i++) {
    if (obligations[i] === 0) continue;
    const row = end;
    end += ROW_BYTES;
    for (let e = debtors.start[i]; e < debtors.start[i + 1]; e++, end += LINK_BYTES) {
      view.setFloat64(end, debtors.share[e], true);
      view.setUint32(end + 8, debtors.bank[e] * SLOT_BYTES, true);
    }
    view.setFloat64(row, 0, true);
    view.setFloat64(row + 8, obligations[i], true);
    view.setFloat64(row + 16, obligations[i] - TIE * obligations[i], true);
    view.setFloat64(row + 24, aggregation.kind === "linear" ? aggregation.weights[i] : 0, true);
    view.setFloat64(row + 32, model.capitalWeight[i], true);
    view.setUint32(row + 40, i * SLOT_BYTES, true);
    view.setUint32(row + 44, model.group[i] * 8, true);
    view.setUint32(row + 48, end, true);
  }
  view.setFloat64(at, model.fullAggregate, true);
  view.setUint32(at + 8, end, true);
}

/** The scenario in each lane, poorest first: alike scenarios share a block, so more of its work can be skipped. */
export function orderScenarios({ cashFlows, probabilities, group }: RiskModel): Int32Array {
  const totals = new Float64Array(probabilities.length);
  for (let k = 0, at = 0; k < totals.length; k++) {
    let total = 0;
    for (let i = 0; i < group.length; i++) total += cashFlows[at++];
    totals[k] = total;
  }
  return Int32Array.from(totals.keys()).sort((a, b) => totals[a] - totals[b]);
}

/** Writes one lane's value for every bank, from `values[from]` on, into the array at byte offset `array`. */
export function writeLane(
  memory: Float64Array,
  array: number,
  lane: number,
  { values, from, bankCount }: { values: Float64Array; from: number; bankCount: number },
): void {
  let at = array / 8 + Math.floor(lane / LANES) * bankCount * LANES + lane % LANES;
  for (let i = 0; i < bankCount; i++, at += LANES) memory[at] = values[from + i];
}
