import type { System } from "../clearing/system.ts";

export interface Attempt {
  /** Rounds of bound tightening. */
  readonly sweeps: number;
  readonly presolve: boolean;
}

export const USUAL_SWEEPS = 50;

/**
 * How a program is solved, and solved again if it fails or its answer does not hold. HiGHS can take a bank for solvent
 * that misses by less than its tolerance, which converged bounds rule out.
 */
export function attemptsFor(system: System): Attempt[] {
  const affordable = Math.floor(1e8 / (system.debtors.bank.length + system.obligations.length));
  return [
    { sweeps: USUAL_SWEEPS, presolve: true },
    { sweeps: Math.max(USUAL_SWEEPS, Math.min(5000, affordable)), presolve: false },
  ];
}
