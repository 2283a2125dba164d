import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { generateNetwork } from "../../solver/networks/generate.ts";
import { generateScenarioSet } from "../../solver/scenarios/generate.ts";
import { emptyStorage, serve } from "../support/server.ts";
import { assertRefused } from "../support/server_client.ts";

const NETWORK = `name warnings bankCount liabilityCount totalObligations groups { name size }
  banks { name group { name size } externalAssets externalLiabilities seniorLiabilities capitalWeight
    interbankAssets interbankLiabilities }
  liabilities { debtor { name } creditor { name } amount }`;
const ODD_NAME = `=SUM(A1) <b> "é'; --`;
const TRIO = {
  name: "'; drop table networks; --",
  banks: [
    { name: ODD_NAME, group: "big", externalAssets: 50, seniorLiabilities: 20, capitalWeight: 2 },
    { name: "B", group: "small", externalLiabilities: 4 },
    { name: "C", group: "small" },
  ],
  liabilities: [
    { debtor: "B", creditor: "C", amount: 0.1 },
    { debtor: ODD_NAME, creditor: "B", amount: 3 },
    { debtor: ODD_NAME, creditor: "B", amount: 7 },
  ],
};
const fixture = (path) => Deno.readTextFileSync(new URL(`../../fixtures/${path}`, import.meta.url));
const links = (network) => network.liabilities.map((l) => [l.debtor.name, l.creditor.name, l.amount]);

Deno.test("networks and scenario sets", async (t) => {
  await using api = await serve();

  await t.step("a network reads back, with repeated links added up", async () => {
    const { id, createdAt } = await api.mutate("createNetwork", TRIO, "id createdAt");
    assertEquals(new Date(createdAt).toISOString(), createdAt);
    const network = await api.byId("query", "network", id, NETWORK);
    assertEquals([network.name, network.bankCount, network.liabilityCount], [TRIO.name, 3, 2]);
    assertEquals(network.totalObligations, 14.1);
    assertEquals(network.groups, [{ name: "big", size: 1 }, { name: "small", size: 2 }]);
    assertEquals(links(network), [[ODD_NAME, "B", 10], ["B", "C", 0.1]]);
    assertEquals(network.banks[1], {
      name: "B",
      group: { name: "small", size: 2 },
      externalAssets: 0,
      externalLiabilities: 4,
      seniorLiabilities: 0,
      capitalWeight: 1,
      interbankAssets: 10,
      interbankLiabilities: 0.1,
    });
    const page = (args) => api.byId("query", "network", id, `liabilities(${args}) { amount }`);
    assertEquals((await page("first: 5, offset: 1")).liabilities, [{ amount: 0.1 }]);
    assertEquals((await page("offset: 9")).liabilities, []);
    await assertRefused(page("offset: -1"), "BAD_USER_INPUT", /offset is -1/);
  });

  await t.step("exports import as the same network and scenarios", async () => {
    const fields = `id json: export(format: JSON) edges: export(format: CSV) table: export(format: CSV, table: BANKS)`;
    const { id: networkId, json, edges, table } = await api.mutate("createNetwork", TRIO, fields);
    const original = await api.byId("query", "network", networkId, NETWORK);
    for (const files of [{ liabilities: { text: json } }, { liabilities: { text: edges }, banks: { text: table } }]) {
      assertEquals(await api.mutate("importNetwork", { name: TRIO.name, ...files }, NETWORK), original);
    }
    const given = { networkId, cashFlows: [[1, -2, 3.5], [4, 5, 6]], probabilities: [0.25, 0.75] };
    const exported = await api.mutate(
      "createScenarioSet",
      given,
      "csv: export(format: CSV) json: export(format: JSON)",
    );
    for (const text of Object.values(exported)) {
      const set = await api.mutate(
        "importScenarioSet",
        { networkId, file: { text } },
        "scenarios { probability cashFlows }",
      );
      assertEquals(set.scenarios, [{ probability: 0.25, cashFlows: [1, -2, 3.5] }, {
        probability: 0.75,
        cashFlows: [4, 5, 6],
      }]);
    }
  });

  await t.step("the options of a file reach its reader, and its warnings are kept", async () => {
    const liabilities = { base64: btoa("von;an;Betrag\nA;B;1,250\nA;B;2,000\n") };
    const columns = { debtor: "von", creditor: "an", amount: "Betrag" };
    const read = (decimalMark) =>
      api.mutate("importNetwork", { liabilities, options: { columns, decimalMark } }, "id totalObligations");
    assertEquals((await read("POINT")).totalObligations, 3250);
    const { id, totalObligations } = await read("COMMA");
    assertEquals(totalObligations, 3.25);
    assert((await api.byId("query", "network", id, "warnings")).warnings.length > 0);
    const banks = { text: "Institut,Klasse\nB,x\nA,y\n" };
    const bankOptions = { columns: { name: "Institut", group: "Klasse" } };
    const input = { liabilities, banks, options: { columns, decimalMark: "COMMA" }, bankOptions };
    assertEquals((await api.mutate("importNetwork", input, "groups { name }")).groups, [{ name: "x" }, { name: "y" }]);
    const damaged = api.mutate("importNetwork", { liabilities: { base64: "data:text/csv;base64,QQ==" } });
    await assertRefused(damaged, "BAD_USER_INPUT", /liabilities\.base64/);
  });

  await t.step("balance sheets in a file become a network, and loss rates its scenarios", async () => {
    const network = await api.mutate("importBalanceSheets", {
      file: { text: "bank,total assets,equity,interbank assets\nA,100,10,20\nB,50,5,15\nC,40,4,10\n" },
      options: { columns: { capitalWeight: "total assets" } },
      groupBySize: { largest: [1] },
      assumedLiabilities: "EQUAL_TO_INTERBANK_ASSETS",
    }, `id ${NETWORK}`);
    assertEquals(network.groups.map(({ size }) => size), [1, 2]);
    assertMatch(network.warnings.join(), /interbank liabilities/i);
    const { externalAssets, seniorLiabilities, capitalWeight, interbankLiabilities } = network.banks[0];
    [externalAssets, seniorLiabilities, capitalWeight, interbankLiabilities]
      .forEach((value, i) => assertAlmostEquals(value, [80, 70, 100, 20][i], 1e-6));
    const input = { networkId: network.id, file: { text: "C,B,A\n0,0,0.25\n" }, values: "LOSS_RATES" };
    const { scenarios } = await api.mutate("importScenarioSet", input, "scenarios { cashFlows }");
    scenarios[0].cashFlows.forEach((value, i) => assertAlmostEquals(value, [-10, 5, 4][i], 1e-6));
  });

  await t.step("bad input is refused by name, and nothing is stored", async () => {
    const { id: networkId } = await api.mutate("createNetwork", TRIO);
    const stored = () => api.post("{ networks { nodes { id } } scenarioSets { nodes { id } } }").then((r) => r.json());
    const before = await stored();
    const network = (change) => api.mutate("createNetwork", { ...TRIO, ...change });
    const debt = (debtor, creditor, amount) => network({ liabilities: [{ debtor, creditor, amount }] });
    const scenarios = (change) => api.mutate("createScenarioSet", { networkId, cashFlows: [[1, 2, 3]], ...change });
    await assertRefused(debt("B", "B", 1), "BAD_USER_INPUT", /"B" owes itself/);
    await assertRefused(debt("B", "Z", 1), "BAD_USER_INPUT", /"Z"/);
    await assertRefused(debt("B", "C", -1), "BAD_USER_INPUT", /amount/);
    await assertRefused(debt("B", "C", "many"), "BAD_USER_INPUT", /amount/);
    await assertRefused(network({ banks: [...TRIO.banks, { name: "C" }] }), "BAD_USER_INPUT", /repeats the name "C"/);
    await assertRefused(network({ name: "a\0b" }), "BAD_USER_INPUT", /name/);
    await assertRefused(scenarios({ cashFlows: [[1]] }), "BAD_USER_INPUT", /cashFlows\[0\]/);
    await assertRefused(scenarios({ probabilities: [0.5] }), "BAD_USER_INPUT", /probabilities/);
    await assertRefused(scenarios({ networkId: "no\0where" }), "NOT_FOUND", /network "no/);
    const infinite =
      `mutation { createScenarioSet(input: { networkId: "${networkId}", cashFlows: [[1e999, 0, 0]] }) { id } }`;
    await assertRefused(api.ask(infinite), "BAD_USER_INPUT", /cashFlows/);
    assertEquals(await stored(), before);
    assertEquals(await api.byId("query", "network", crypto.randomUUID(), "id"), null);
  });

  await t.step("cursors walk a list newest first, even when entries go meanwhile", async () => {
    const { id: networkId } = await api.mutate("createNetwork", TRIO);
    const ids = [];
    for (let i = 0; i < 5; i++) {
      ids.unshift((await api.mutate("createScenarioSet", { networkId, cashFlows: [[i, 0, 0]] })).id);
    }
    const list = (after) =>
      api.ask(
        `query ($networkId: ID, $after: String) { scenarioSets(networkId: $networkId, first: 2, after: $after) {
          nodes { id } edges { node { id } } pageInfo { hasNextPage endCursor } } }`,
        { networkId, after },
      );
    const seen = [];
    let page;
    while (!page || page.pageInfo.hasNextPage) {
      page = await list(page?.pageInfo.endCursor);
      assertEquals(page.edges.map(({ node }) => node), page.nodes);
      seen.push(...page.nodes.map(({ id }) => id));
      await api.byId("mutation", "deleteScenarioSet", seen.at(-1));
    }
    assertEquals(seen, ids);
    await assertRefused(list("nonsense"), "BAD_USER_INPUT", /after is "nonsense"/);
    await assertRefused(api.ask("{ networks(first: -1) { nodes { id } } }"), "BAD_USER_INPUT", /first/);
  });

  await t.step("what is in use is deleted only with cascade", async () => {
    const files = {
      liabilities: { text: fixture("small/liabilities.csv") },
      banks: { text: fixture("small/banks.csv") },
    };
    const { id: networkId } = await api.mutate("importNetwork", files);
    const file = { text: fixture("small/scenarios.csv") };
    const [used, drafted] = [
      await api.mutate("importScenarioSet", { networkId, file }),
      await api.mutate("importScenarioSet", { networkId, file }),
    ];
    const input = ({ id }) => ({ problem: { scenarioSetId: id, threshold: { fraction: 0.99 } } });
    const run = await api.compute(input(used));
    const draft = await api.compute({ ...input(drafted), draft: true });
    await assertRefused(api.byId("mutation", "deleteNetwork", networkId), "BAD_USER_INPUT", /2 scenario sets.*cascade/);
    await assertRefused(api.byId("mutation", "deleteScenarioSet", used.id), "BAD_USER_INPUT", /1 risk set.*cascade/);
    assertEquals(await api.riskSet(run.id), run);
    assertEquals(await api.byId("mutation", "deleteScenarioSet", drafted.id), drafted.id);
    assertEquals(await api.riskSet(draft.id), null);
    assertEquals(await api.byId("mutation", "deleteNetwork", networkId, "", "cascade: true"), networkId);
    assertEquals([await api.riskSet(run.id), await api.byId("query", "scenarioSet", used.id, "id")], [null, null]);
    await assertRefused(api.compute(input(used)), "NOT_FOUND", /scenario set/);
    await assertRefused(api.byId("mutation", "deleteNetwork", networkId), "NOT_FOUND", /network/);
  });
});

Deno.test("data of several megabytes is the same, bit for bit, after a restart", async () => {
  await using store = await emptyStorage();
  const recipe = { groups: [{ name: "all", size: 401 }], linkProbability: [[0.6]], linkAmount: [[1 / 3]], seed: 3 };
  const draws = { count: 701, distribution: { normal: { mean: [0], standardDeviation: [1] } }, seed: 4 };
  let id;
  {
    await using api = await serve(store);
    const { id: networkId } = await api.mutate("generateNetwork", recipe);
    ({ id } = await api.mutate("generateScenarioSet", { ...draws, networkId }));
  }
  await using api = await serve(store);
  const network = generateNetwork(recipe);
  const { debtor, creditor, amount } = network.links;
  const offset = amount.length - 3;
  const fields = `scenarios(first: 999) { cashFlows }
    network { liabilities(offset: ${offset}) { debtor { name } creditor { name } amount } }`;
  const stored = await api.byId("query", "scenarioSet", id, fields);
  const { cashFlows } = generateScenarioSet(network, draws);
  const read = stored.scenarios.flatMap((scenario) => scenario.cashFlows);
  assert(read.length === cashFlows.length && read.every((value, i) => value === cashFlows[i]));
  const expected = [0, 1, 2].map((
    e,
  ) => [network.bankNames[debtor[offset + e]], network.bankNames[creditor[offset + e]], 1 / 3]);
  assertEquals(links(stored.network), expected);
});
