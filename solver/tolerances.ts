// Both tolerances are relative, so the unit of money changes no answer.

/** A bank is solvent when it lacks at most this share of its obligations. */
export const TIE = 1e-12;

/** A value reaches a threshold, or a constraint holds, when it falls short by at most this share of it. */
export const REACH = 1e-12;

/** The least value that counts as reaching `target`. */
export function barFor(target: number): number {
  return target - REACH * Math.abs(target);
}
