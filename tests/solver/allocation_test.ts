import { assert, assertEquals, assertRejects } from "@std/assert";
import { drawProblem, PAPER_CASES } from "../../fixtures/paper/cases.ts";
import { Solver } from "../../solver/mod.ts";
import { judgeAccepts, total } from "./judge.ts";
import { assertClose, assertRefused, eitherBank, MODELS, problemOf, randomExample } from "./support.ts";
import { LINEAR_VARIANTS, NONLINEAR_VARIANTS } from "./variants.ts";

/** Either bank, solvent from 10 or 14, reaches the threshold alone: two local optima, far apart. */
const EITHER = eitherBank([10, 14]);

function withGroupPerBank(problem) {
  const { network } = problem;
  return { ...problem, network: { ...network, groupNames: network.bankNames, group: network.group.map((_, i) => i) } };
}

for (const engine of ["DIRECT", "MILP", "DETERMINISTIC_EQUIVALENT"]) {
  Deno.test(`allocations on ${engine}`, async (t) => {
    using solver = new Solver({ workers: 1 });
    const tolerance = engine === "MILP" ? 8 : 0.01;
    const cheapest = (example, weights) =>
      solver.cheapestAllocation(problemOf(example), { weights, engine, tolerance });
    const step = (example, from, direction) =>
      solver.stepAllocation(problemOf(example), { from, direction, engine, tolerance: 0.01 });

    const variants = {
      ...MODELS,
      ...LINEAR_VARIANTS,
      ...(engine === "DETERMINISTIC_EQUIVALENT" ? {} : NONLINEAR_VARIANTS),
    };
    for (const [seed, [name, changes]] of Object.entries(variants).entries()) {
      await t.step(`are acceptable, and bounded as a fine risk set says, with ${name}`, async () => {
        const example = randomExample(20 + seed, changes);
        const { inner, outer } = await solver.computeRiskSet(problemOf(example), { epsilon: 0.02 });
        const goals = [
          [await cheapest(example, [2, 3]), ([a, b]) => 2 * a + 3 * b, tolerance],
          [await step(example, [-5, 10], [2, 1]), ([a, b]) => Math.max((a + 5) / 2, b - 10), 0.01],
        ];
        for (const [found, cost, allowed] of goals) {
          const what = JSON.stringify(found);
          assertEquals([found.status, found.engine], ["OPTIMAL", engine]);
          assert(judgeAccepts(example, found.capital.map((z) => z + 1e-8)), what);
          assertClose(cost(found.capital), found.value, 1e-9);
          assert(found.value - found.lowerBound <= allowed && found.lowerBound <= found.value, what);
          assert(
            found.lowerBound <= Math.min(...inner.map(cost)) + 1e-6 &&
              found.value >= Math.min(...outer.map(cost)) - 1e-9,
            what,
          );
        }
      });
    }

    await t.step("find the better of two distant optima, in any unit of money", async () => {
      for (const unit of [1, 1e9, 1e-6]) {
        const problem = problemOf({ ...EITHER, outside: [10 * unit, 14 * unit], threshold: { amount: 10 * unit } });
        for (const [weights, expected] of [[[1, 1], [10, 0]], [[3, 2], [0, 14]], [[1, 0], [0, 14]]]) {
          const { capital } = await solver.cheapestAllocation(problem, { weights, engine, tolerance: 0.01 * unit });
          assertClose(capital.map((z) => z / unit), expected, 0.011);
        }
      }
    });

    await t.step("step back from inside the set, stop at the floor, and know when there is no way in", async () => {
      assertClose((await step(EITHER, [25, 3], [1, 0])).value, -15, 0.01);
      assertEquals((await step(EITHER, [25, 3], [1, 1])).capital, [22, 0]);
      const both = { ...EITHER, threshold: { amount: 24 } };
      assertEquals(await step(both, [0, 0], [1, 0]), {
        status: "INFEASIBLE",
        capital: null,
        value: null,
        lowerBound: null,
        engine,
      });
      assertEquals((await step(EITHER, [0, -1], [1, 0])).status, "INFEASIBLE");
      assertEquals((await cheapest({ ...EITHER, threshold: { amount: 25 } })).status, "INFEASIBLE");
    });
  });
}

Deno.test("allocations", async (t) => {
  using solver = new Solver();

  await t.step("cost the capital that banks receive when no weights are given", async () => {
    const { capital, value } = await solver.cheapestAllocation(problemOf({ ...EITHER, weights: [0.1, 100] }));
    assertClose([capital[0], value], [100, 10], 0.01);
  });

  await t.step("are the same by search and by program for three and four groups", async () => {
    for (const groupCount of [3, 4]) {
      const problem = problemOf(randomExample(groupCount, { groupCount }));
      const [search, program] = await Promise.all(
        ["DIRECT", "DETERMINISTIC_EQUIVALENT"].map((engine) =>
          solver.cheapestAllocation(problem, { engine, tolerance: 1 })
        ),
      );
      assertEquals([search.status, program.status], ["OPTIMAL", "OPTIMAL"]);
      assert(search.lowerBound <= program.value && program.lowerBound <= search.value + 1e-6);
    }
  });

  await t.step("go to HiGHS with one group for each bank, and cost no more than two groups", async () => {
    const problem = { ...drawProblem(PAPER_CASES["two-group"]), alpha: 1, beta: 1, threshold: { fraction: 0.99 } };
    const found = await solver.cheapestAllocation(withGroupPerBank(problem));
    assertEquals([found.status, found.engine], ["OPTIMAL", "DETERMINISTIC_EQUIVALENT"]);
    assertClose(total(found.capital), found.value, 1e-6);
    assert((await solver.assess(withGroupPerBank(problem), found.capital)).acceptable);
    assert(found.value < (await solver.cheapestAllocation(problem)).lowerBound);
  });

  await t.step("give the best so far at a time limit, with a bound that holds", async () => {
    const problem = drawProblem(PAPER_CASES["signed-rv"]);
    const best = await solver.cheapestAllocation(problem);
    const found = await solver.cheapestAllocation(problem, { engine: "DETERMINISTIC_EQUIVALENT", timeLimitSeconds: 2 });
    assertEquals(found.status, "TIME_LIMIT");
    assert((await solver.assess(problem, found.capital)).acceptable);
    assert(found.lowerBound <= best.value && best.lowerBound <= found.value);
  });

  await t.step("reject with the caller's reason when cancelled in mid-solve, and the solver lives on", async () => {
    const input = { from: [0, 0], direction: [1, 1], engine: "DETERMINISTIC_EQUIVALENT" };
    const stopped = solver.stepAllocation(drawProblem(PAPER_CASES["signed-rv"]), input, {
      signal: AbortSignal.timeout(800),
    });
    await assertRejects(() => stopped, DOMException, "timeout");
    assertEquals((await solver.stepAllocation(problemOf(EITHER), input)).status, "OPTIMAL");
  });

  await t.step("take a set that only rounding keeps from being a corner for one", async () => {
    // Four banks owe 3 to 6 outside, and the squared shortfall vanishes in the threshold's tolerance just below that.
    const problem = problemOf({
      debts: [0, 1, 2, 3].map(() => [0, 0, 0, 0]),
      outside: [3, 4, 5, 6],
      groups: [0, 1, 2, 3],
      scenarios: [[0, 0, 0, 0]],
      threshold: { fraction: 1 },
      aggregation: { named: "QUADRATIC_UTILITY" },
    });
    const { status, value, lowerBound } = await solver.cheapestAllocation(problem, { timeLimitSeconds: 120 });
    assertEquals(status, "OPTIMAL");
    assertClose([value, lowerBound], [18, 18], 1e-4);
    assertEquals((await solver.planRiskSet(problem)).epsilon, 1);
  });

  await t.step("meet a least total of capital at exactly that cost", async () => {
    const domain = { constraints: [{ coefficients: [1, 1, 1, 1], atLeast: 5000 }] };
    const problem = problemOf(randomExample(1, { groupCount: 4, domain }));
    const { status, value, lowerBound } = await solver.cheapestAllocation(problem, {
      engine: "DIRECT",
      tolerance: 1e-3,
    });
    assertEquals(status, "OPTIMAL");
    assertClose([value, lowerBound], [5000, 5000], 1e-3);
  });

  await t.step("refuse a program that would not fit in memory, before building it", async () => {
    const recipe = PAPER_CASES["signed-en"];
    const problem = drawProblem({ ...recipe, scenarios: { ...recipe.scenarios, count: 5000 } });
    const tooLarge = [
      () => solver.cheapestAllocation(problem, { engine: "DETERMINISTIC_EQUIVALENT" }),
      () => solver.planRiskSet(problem, { engine: "DETERMINISTIC_EQUIVALENT" }),
      () => solver.exportProgram(problem, { program: { cheapest: {} } }),
    ];
    for (const request of tooLarge) await assertRefused(request, /limit of 3000000.*DIRECT/, "LIMIT_EXCEEDED");
  });

  await t.step("refuse bad goals by name", async () => {
    const problem = problemOf(EITHER);
    await assertRefused(solver.cheapestAllocation(problem, { weights: [0, 0] }), /weights is all zeros/);
    await assertRefused(solver.cheapestAllocation(problem, { weights: [1, -1] }), /weights\[1\] is -1/);
    await assertRefused(
      solver.cheapestAllocation(problem, { tolerance: 1e-20 }),
      /tolerance is 1e-20 but must be at least/,
    );
    await assertRefused(solver.stepAllocation(problem, { from: [0], direction: [1, 1] }), /from has 1 entries/);
    await assertRefused(solver.stepAllocation(problem, { from: [0, 0], direction: [0, 0] }), /direction is all zeros/);
    const entropic = { ...problem, measure: { entropic: 1 } };
    await assertRefused(
      solver.cheapestAllocation(entropic, { engine: "DETERMINISTIC_EQUIVALENT" }),
      /entropic.*DIRECT/,
    );
  });
});
