// Figures that follow from a network's links, one for each bank or group.
import type { Network } from "./network.ts";

function totalBy(bank: Int32Array, network: Network): Float64Array {
  const totals = new Float64Array(network.bankNames.length);
  const { amount } = network.links;
  for (let e = 0; e < amount.length; e++) totals[bank[e]] += amount[e];
  return totals;
}

export function interbankAssets(network: Network): Float64Array {
  return totalBy(network.links.creditor, network);
}

export function interbankLiabilities(network: Network): Float64Array {
  return totalBy(network.links.debtor, network);
}

/** Interbank and external liabilities: all that a bank pays pro rata. */
export function obligations(network: Network): Float64Array {
  return interbankLiabilities(network).map((owed, i) => owed + network.externalLiabilities[i]);
}

/** External assets less senior liabilities: the cash flow without a shock. */
export function baseCashFlows(network: Network): Float64Array {
  return network.externalAssets.map((assets, i) => assets - network.seniorLiabilities[i]);
}

export function groupSizes(network: Network): number[] {
  const sizes = network.groupNames.map(() => 0);
  for (const g of network.group) sizes[g]++;
  return sizes;
}

/** The capital that a group's banks receive together for each unit allocated to the group. */
export function groupWeights(network: Network): number[] {
  const weights = network.groupNames.map(() => 0);
  network.group.forEach((g, i) => (weights[g] += network.capitalWeight[i]));
  return weights;
}
