// One suite for every engine and algorithm, with brute force as the judge.
import { assert, assertEquals } from "@std/assert";
import { iterationsOf, Solver } from "../../solver/mod.ts";
import { judgeAccepts } from "./judge.ts";
import {
  assertClose,
  assertGuarantee,
  assertRefused,
  eitherBank,
  MODELS,
  problemOf,
  randomExample,
} from "./support.ts";
import { LINEAR_VARIANTS, NONLINEAR_VARIANTS } from "./variants.ts";

/** Either of two banks, solvent from 10 and otherwise paying a tenth of its cash, reaches the threshold alone. */
const EITHER = eitherBank([10, 10]);

for (const engine of ["DIRECT", "MILP", "DETERMINISTIC_EQUIVALENT"]) {
  for (const algorithm of ["BENSON", "STAIRCASE"]) {
    Deno.test(`${algorithm} on ${engine}`, async (t) => {
      using solver = new Solver({ workers: 1 });
      const fine = engine === "DIRECT" ? 1 : 16;
      const compute = (example, epsilon) => solver.computeRiskSet(problemOf(example), { epsilon, engine, algorithm });
      const verify = async (example, epsilon) =>
        assertGuarantee(await compute(example, epsilon), (capital) => judgeAccepts(example, capital), 8);

      const variants = {
        ...MODELS,
        ...LINEAR_VARIANTS,
        ...(engine === "DETERMINISTIC_EQUIVALENT" ? {} : NONLINEAR_VARIANTS),
      };
      for (const [seed, [name, changes]] of Object.entries(variants).entries()) {
        await t.step(`keeps the guarantee with ${name}`, () => verify(randomExample(seed, changes), fine));
      }

      await t.step("keeps the guarantee for one to five groups", async () => {
        for (const groupCount of engine === "DIRECT" ? [1, 3, 4, 5] : [1, 3]) {
          const example = randomExample(groupCount, { groupCount, banks: Math.max(4, groupCount), count: 2 });
          await verify(example, [0, 0.01, 0, 3, 10, 25][groupCount] * fine);
        }
      });

      await t.step("finds a set that is not convex", async () => {
        const set = await compute(EITHER, 0.5);
        assertClose(set.inner.flat(), [0, 10, 10, 0], 0.5);
        assert(
          !set.outer.some(([a, b]) => a <= 5.5 && b <= 5.5),
          "the midpoint of two acceptable points is acceptable",
        );
      });

      await t.step("answers the trivial thresholds", async () => {
        const at = (threshold) => compute(randomExample(1, { threshold }), 1);
        const all = await at({ fraction: 0 });
        assertEquals([all.inner, all.outer, all.gap], [[[-20, -20]], [[-20, -20]], 0]);
        const corner = await at({ fraction: 1 });
        assertEquals([corner.inner.length, corner.outer.length, corner.scalarizationCount], [1, 1, 0]);
        const none = await at({ fraction: 1.001 });
        assertEquals([none.status, none.isEmpty, none.inner, none.outer], ["COMPLETED", true, [], []]);
      });
    });
  }
}

Deno.test("risk sets", async (t) => {
  using solver = new Solver();

  await t.step("scale with the unit of money and change in nothing else", async () => {
    const example = randomExample(8);
    const plain = await solver.computeRiskSet(problemOf(example), { epsilon: 1 });
    for (const unit of [1e9, 1e-6]) {
      const scale = (list) => list.map((value) => value * unit);
      const scaled = await solver.computeRiskSet(
        problemOf({
          ...example,
          debts: example.debts.map(scale),
          outside: scale(example.outside),
          scenarios: example.scenarios.map(scale),
          domain: { lowerBound: scale(example.domain.lowerBound) },
        }),
        { epsilon: unit },
      );
      assertClose(scaled.inner.flat(), scale(plain.inner.flat()), 1e-9 * unit);
      assertClose(scaled.outer.flat(), scale(plain.outer.flat()), 1e-9 * unit);
    }
  });

  await t.step("keep the guarantee on random cases, with groups that do not matter and odd values of ε", async () => {
    for (let seed = 0; seed < 24; seed++) {
      const example = randomExample(100 + seed, { groupCount: 2 + seed % 2, threshold: { fraction: 0.1 + seed / 30 } });
      if (seed % 4 === 0) [example.debts[1], example.outside[1]] = [[0, 0, 0, 0], 0];
      const input = { epsilon: [0.7, 3.3, 1000, 7][seed % 4], algorithm: seed % 3 ? "STAIRCASE" : "BENSON" };
      assertGuarantee(await solver.computeRiskSet(problemOf(example), input), (z) => judgeAccepts(example, z), 4);
    }
  });

  await t.step("take nonnegative cash flows as a floor, together with a given one", async () => {
    const example = { ...EITHER, scenarios: [[-3, 2], [1, 5]], weights: [2, 1], threshold: { fraction: 0 } };
    const floorOf = async (domain) => (await solver.computeRiskSet(problemOf({ ...example, domain }))).inner;
    assertEquals(await floorOf({ nonnegativeCashFlows: true }), [[1.5, -2]]);
    assertEquals(await floorOf({ nonnegativeCashFlows: true, lowerBound: [0, -1] }), [[1.5, -1]]);
    assertEquals(await floorOf({ constraints: [{ coefficients: [0, 0], atLeast: 1 }] }), []);
  });

  await t.step("follow a constraint that demands more than saturation", async () => {
    const example = { ...EITHER, domain: { constraints: [{ coefficients: [1, 2], atLeast: 500 }] } };
    const set = await solver.computeRiskSet(problemOf(example), { epsilon: 5 });
    assertGuarantee(set, (capital) => judgeAccepts(example, capital));
    assertClose([set.inner[0], set.inner.at(-1)].flat(), [0, 250, 500, 0], 5);
  });

  await t.step("get an ε that suits the frontier, however low the floor", async () => {
    for (const floor of [-20, -1e7]) {
      const example = randomExample(2, { domain: { lowerBound: [floor, floor] } });
      const set = await solver.computeRiskSet(problemOf(example));
      assert(set.inner.length > 20 && set.inner.length < 5000, `${set.inner.length} points at ε = ${set.epsilon}`);
    }
  });

  await t.step("log BENSON's vertex and step", async () => {
    const set = await solver.computeRiskSet(problemOf(randomExample(3)), { epsilon: 2, algorithm: "BENSON" });
    const steps = iterationsOf(set.log).filter(({ vertex }) => vertex);
    assert(steps.length > 5 && steps.length === set.scalarizationCount);
    for (const { vertex, step, accepted } of steps) assertEquals(accepted, vertex.map((z) => z + step));
  });

  await t.step("refuse what cannot be computed, with the remedy", async () => {
    const compute = (changes, input, options) =>
      solver.computeRiskSet(problemOf(randomExample(1, changes)), input, options);
    for (const changes of Object.values(NONLINEAR_VARIANTS)) {
      await assertRefused(compute(changes, { engine: "DETERMINISTIC_EQUIVALENT" }), /use the engine DIRECT or MILP/);
    }
    await assertRefused(compute({}, { epsilon: 1e-15 }), /epsilon is 1e-15 but must be at least/);
    await assertRefused(compute({}, { epsilon: -1 }), /epsilon is -1/);
    await assertRefused(compute({ domain: { lowerBound: [0] } }), /domain.lowerBound has 1 entries but needs 2/);
    await assertRefused(compute({ banks: 13, groupCount: 13 }), /13 groups/);
    await assertRefused(
      compute({}, { epsilon: 1e-4 }, { maxIterations: 500 }),
      /limit of 500 iterations/,
      "LIMIT_EXCEEDED",
    );
  });
});
