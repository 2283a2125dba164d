// The greatest clearing vector, by lowering payments from the obligations (Eisenberg and Noe's fictitious default
// algorithm, as Rogers and Veraart extend it). This is the definition that the kernel and HiGHS are held to.
import { throwIfRaised } from "../stop.ts";
import { clearDefaultSet } from "./default_set.ts";
import { isSolvent, paymentInDefault, receiptsOf, type System } from "./system.ts";
import { Worklist } from "./worklist.ts";

/** Iteration gives way to the exact finish after this many sweeps' worth of work, which is about what that costs. */
const PATIENCE = 150;

/** Payments that only fall and never pass below the greatest clearing vector. */
class Descent {
  readonly payments: Float64Array;
  /** 0 for a bank that is still taken to pay in full, and otherwise the wave in which it failed. */
  readonly wave: Int32Array;
  readonly #pending: Worklist;
  #patience = PATIENCE;

  constructor(readonly system: System, readonly cashFlows: Float64Array) {
    this.payments = system.obligations.slice();
    this.wave = new Int32Array(cashFlows.length);
    this.#pending = new Worklist(cashFlows.length);
    this.#pending.addAll();
  }

  fail(bank: number, wave: number): void {
    this.wave[bank] = wave;
    this.#pending.add(bank);
  }

  /** Clears the failed banks. Any other that turns out insolvent is handed over, and may be made to `fail` at once. */
  settle(onInsolvent: (bank: number) => void): void {
    const { system, cashFlows, payments, wave } = this;
    const { start } = system.debtors;
    const sweep = system.debtors.bank.length + payments.length;
    let work = 0;
    for (let i = this.#pending.take(); i >= 0; i = this.#pending.take()) {
      const receipts = receiptsOf(system, payments, i);
      if (!wave[i] && !isSolvent(system.obligations[i], cashFlows[i], receipts)) onInsolvent(i);
      const payment = wave[i] ? paymentInDefault(system, cashFlows[i], receipts) : payments[i];
      if (payment < payments[i] * (1 - Number.EPSILON)) {
        payments[i] = payment;
        this.#pending.addNeighbours(system.creditors, i);
      }
      work += 1 + start[i + 1] - start[i];
      if (work > this.#patience * sweep) {
        this.#finishExactly();
        work = 0;
      }
    }
  }

  #finishExactly(): void {
    clearDefaultSet(this.system, this.cashFlows, this.wave, this.payments);
    // More failures only slow the iteration further.
    this.#patience = Math.max(1, this.#patience / 2);
    while (this.#pending.take() >= 0);
    this.wave.forEach((wave, i) => wave || this.#pending.add(i));
  }
}

export function greatestClearing(system: System, cashFlows: Float64Array): Float64Array {
  const descent = new Descent(system, cashFlows);
  descent.settle((bank) => descent.fail(bank, 1));
  return descent.payments;
}

/** For each bank the wave in which it fails, or 0. Wave k fails once the earlier waves have cleared. */
export function defaultWaves(system: System, cashFlows: Float64Array, stopFlag: Int32Array): Int32Array {
  const descent = new Descent(system, cashFlows);
  for (let wave = 1;; wave++) {
    throwIfRaised(stopFlag);
    const failing = new Set<number>();
    descent.settle((bank) => failing.add(bank));
    if (!failing.size) return descent.wave;
    for (const bank of failing) descent.fail(bank, wave);
  }
}
