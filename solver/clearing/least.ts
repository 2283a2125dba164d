// The least clearing vector. Iterating up from zero can converge to a point that does not clear, so the set of solvent
// banks grows in rounds, and each round finds the limit of that iteration exactly.
import { greatestClearing } from "./greatest.ts";
import { isSolvent, keptCash, paymentInDefault, receiptsOf, type System } from "./system.ts";
import { Worklist } from "./worklist.ts";

/**
 * Seen as unpaid debt, the least payments of the banks not yet known to be solvent are the greatest clearing vector of
 * a system without default costs, in which only the share β of each payment arrives.
 */
function mirror(system: System): System {
  const { beta, debtors, creditors } = system;
  return {
    ...system,
    alpha: 1,
    beta: 1,
    outside: system.outside.map((share) => 1 - beta + beta * share),
    debtors: { ...debtors, share: debtors.share.map((share) => beta * share) },
    creditors: { ...creditors, share: creditors.share.map((share) => beta * share) },
  };
}

/** Marks the banks that these payments make solvent, and those that they make solvent in turn. */
function spreadSolvency(system: System, cashFlows: Float64Array, payments: Float64Array, solvent: Uint8Array): boolean {
  const pending = new Worklist(payments.length);
  pending.addAll();
  let grew = false;
  for (let i = pending.take(); i >= 0; i = pending.take()) {
    if (solvent[i] || !isSolvent(system.obligations[i], cashFlows[i], receiptsOf(system, payments, i))) continue;
    solvent[i] = 1;
    payments[i] = system.obligations[i];
    pending.addNeighbours(system.creditors, i);
    grew = true;
  }
  return grew;
}

export function leastClearing(system: System, cashFlows: Float64Array): Float64Array {
  const owed = system.obligations;
  const mirrored = mirror(system);
  const lack = owed.map((due, i) => due - keptCash(system.alpha, cashFlows[i]) - receiptsOf(mirrored, owed, i));
  const solvent = new Uint8Array(owed.length);
  for (;;) {
    const unpaid = greatestClearing(mirrored, lack.map((amount, i) => (solvent[i] ? -Number.MAX_VALUE : amount)));
    const payments = owed.map((due, i) => due - unpaid[i]);
    if (spreadSolvency(system, cashFlows, payments, solvent)) continue;
    // One application of the rule restores the digits of small payments, which the subtraction lost.
    return owed.map((due, i) =>
      solvent[i] ? due : paymentInDefault(system, cashFlows[i], receiptsOf(system, payments, i))
    );
  }
}
