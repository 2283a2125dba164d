// Bounds on the greatest clearing vector, which shrink big-M constants and settle most binaries: as the paper prints
// them, signed programs take seconds. They are worked out here from the programs' own rows and take nothing from the
// direct engine, so that a mistake of that engine cannot narrow HiGHS's search and hide from an audit.
import type { System } from "../clearing/system.ts";
import { TIE } from "../tolerances.ts";

export interface Bound {
  readonly cashFlows: Float64Array;
  readonly receipts: Float64Array;
  readonly payments: Float64Array;
}

export function coversDebt(owed: number, funds: number): boolean {
  return funds >= owed * (1 - TIE);
}

/** The least of a failed bank's two rows, which may be negative. */
export function recovered({ alpha, beta }: System, cashFlow: number, receipts: number): number {
  return Math.min(alpha * cashFlow, cashFlow) + beta * receipts;
}

function distribute({ creditors: { start, bank, share } }: System, payments: Float64Array): Float64Array {
  const receipts = new Float64Array(payments.length);
  for (let i = 0; i < payments.length; i++) {
    for (let e = start[i]; e < start[i + 1]; e++) receipts[bank[e]] += share[e] * payments[i];
  }
  return receipts;
}

function propagate(system: System, cashFlows: Float64Array, payments: Float64Array, sweeps: number): Bound {
  let receipts = distribute(system, payments);
  for (let changed = true; changed && sweeps > 0; sweeps--) {
    changed = false;
    for (let i = 0; i < payments.length; i++) {
      const owed = system.obligations[i];
      const payment = coversDebt(owed, cashFlows[i] + receipts[i])
        ? owed
        : Math.max(0, recovered(system, cashFlows[i], receipts[i]));
      changed ||= payment !== payments[i];
      payments[i] = payment;
    }
    receipts = distribute(system, payments);
  }
  return { cashFlows, receipts, payments };
}

/** Holds for these cash flows and any smaller ones. */
export function upperBound(system: System, cashFlows: Float64Array, sweeps: number): Bound {
  return propagate(system, cashFlows, system.obligations.slice(), sweeps);
}

/** Holds for these cash flows and any larger ones. */
export function lowerBound(system: System, cashFlows: Float64Array, sweeps: number): Bound {
  return propagate(system, cashFlows, new Float64Array(cashFlows.length), sweeps);
}
