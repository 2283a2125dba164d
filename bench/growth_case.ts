// Times one case in a process of its own, so that the peak of memory is that case's.
import { drawProblem, type Recipe } from "../fixtures/paper/cases.ts";
import { Solver } from "../solver/mod.ts";
import type { Algorithm } from "../solver/requests.ts";
import { medianSeconds, seconds } from "./timing.ts";

export interface GrowthCase extends Recipe {
  readonly algorithm?: Algorithm;
  readonly workers?: number;
}

export interface Measured {
  readonly time: number;
  readonly megabytes: number;
  readonly iterations: number;
}

const { algorithm, workers, ...recipe }: GrowthCase = JSON.parse(Deno.args[0]);
const problem = drawProblem(recipe);
using solver = new Solver({ workers });
let peak = 0;
const watch = setInterval(() => (peak = Math.max(peak, Deno.memoryUsage().rss)), 20);
let iterations = 0;
const compute = async (): Promise<void> => {
  iterations = (await solver.computeRiskSet(problem, { epsilon: recipe.epsilon, algorithm })).iterationCount;
};
const time = await medianSeconds(await seconds(compute) > 1 ? 3 : 7, compute);
clearInterval(watch);
console.log(JSON.stringify({ time, megabytes: peak / 1e6, iterations } satisfies Measured));
