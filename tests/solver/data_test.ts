import { assert, assertEquals, assertNotEquals } from "@std/assert";
import { createNetwork, createScenarioSet, generateNetwork, generateScenarioSet } from "../../solver/mod.ts";
import { total } from "./judge.ts";
import { assertClose, assertRefused } from "./support.ts";

const banks = [{ name: "Alba", group: "north", externalAssets: 100, seniorLiabilities: 60 }, {
  name: "Bora",
  group: "south",
}];
const link = (debtor, creditor, amount) => ({ debtor, creditor, amount });
const pair = createNetwork({ banks, liabilities: [] });
const mean = (values) => total(values) / values.length;
const deviation = (values) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);

function draw(distribution, correlation = 0) {
  const { cashFlows } = generateScenarioSet(pair, { count: 20_000, distribution, correlation, seed: 42 });
  return [0, 1].map((bank) => Array.from(cashFlows.filter((_, at) => at % 2 === bank)));
}

Deno.test("repeated links add up, and links of zero are left out", () => {
  const { links } = createNetwork({
    banks,
    liabilities: [link("Bora", "Alba", 2), link("Alba", "Bora", 0), link("Bora", "Alba", 3)],
  });
  assertEquals([[...links.debtor], [...links.creditor], [...links.amount]], [[1], [0], [5]]);
});

Deno.test("bad networks and scenarios are refused by name, several faults at once", async () => {
  const network = (...liabilities) => () => createNetwork({ banks, liabilities });
  await assertRefused(
    network(link("Alba", "Cora", 1), link("Alba", "Alba", 5)),
    /unknown bank "Cora"[^]*"Alba" owes itself 5/,
  );
  await assertRefused(network(link("Alba", "Bora", -1)), /liabilities\[0\].amount.* is -1/);
  await assertRefused(network(link("Alba", "Bora", NaN)), /liabilities\[0\].amount is NaN/);
  await assertRefused(() => createNetwork({ banks: [banks[0], banks[0]], liabilities: [] }), /repeats the name "Alba"/);
  await assertRefused(() => createScenarioSet(pair, { cashFlows: [[1, 2], [3]] }), /cashFlows\[1\] has 1 entries/);
  await assertRefused(() => createScenarioSet(pair, { cashFlows: [[1, 2]], probabilities: [0.9] }), /sum to 0.9/);
  const huge = { groups: [{ name: "all", size: 2e9 }], linkProbability: [[1]], linkAmount: [[1]], seed: 1 };
  await assertRefused(() => generateNetwork(huge), /limit of 20000 banks/, "LIMIT_EXCEEDED");
});

Deno.test("a random network follows its tables, with rows as debtors, and its seed", () => {
  const recipe = {
    groups: [{ name: "a", size: 60 }, { name: "b", size: 100 }],
    linkProbability: [[0, 0.3], [0.1, 1]],
    linkAmount: [[1, 2], [3, 4]],
  };
  const { links } = generateNetwork({ ...recipe, seed: 1 });
  assertClose([1, 2, 3, 4].map((amount) => links.amount.filter((value) => value === amount).length), [
    0,
    1800,
    600,
    9900,
  ], 110);
  assert(
    links.amount.every((amount, e) => (amount < 3) === (links.debtor[e] < 60) && links.debtor[e] !== links.creditor[e]),
  );
  assertEquals(generateNetwork({ ...recipe, seed: 1 }).links, links);
  assertNotEquals(generateNetwork({ ...recipe, seed: 2 }).links, links);
});

Deno.test("random scenarios have the stated marginals and correlation", () => {
  for (const correlation of [0.6, -0.4]) {
    const [a, b] = draw({ normal: { mean: [5, -3], standardDeviation: [2, 1] } }, correlation);
    assertClose([mean(a), mean(b), deviation(a), deviation(b)], [5, -3, 2, 1], 0.05);
    assertClose((mean(a.map((x, k) => x * b[k])) - mean(a) * mean(b)) / deviation(a) / deviation(b), correlation, 0.02);
  }
  const [a, b] = draw({ gamma: { shape: [4, 100], scale: [2, 0.1] } });
  assertClose([mean(a), deviation(a), mean(b), deviation(b)], [8, 4, 10, 1], 0.1);
  const [shocked] = draw({ assetShock: { meanLoss: [0.1, 0], volatility: [0.2, 0] } });
  assertClose([mean(shocked), 100 * deviation(shocked.map((x) => Math.log(x + 60)))], [30, 20], 0.4);
});
