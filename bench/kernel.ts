// The kernel's multiply-adds a second, against the same sweep without SIMD and against a bare loop.
import { drawProblem, PAPER_CASES } from "../fixtures/paper/cases.ts";
import { AggregateBounds, EVERY_BLOCK } from "../solver/kernel/bounds.ts";
import { compile } from "../solver/kernel/build.ts";
import { LANES, layoutOf, SLOT_BYTES, writeFullPlan, writeLane } from "../solver/kernel/layout.ts";
import type { RiskModel } from "../solver/problems/model.ts";
import { prepareModel } from "../solver/problems/prepare.ts";
import { corePeriphery } from "./cases.ts";
import { figure, medianSeconds, report } from "./timing.ts";

interface Loops {
  scalarSweep(plan: number, payments: number, flows: number, kept: number, sums: number, a: number, b: number): void;
  bareLoop(rounds: number): number;
}

/** Multiply-adds in one timed round. */
const WORK = 4e8;
/** A test starts afresh after about this many sweeps. */
const SWEEPS = 4;

function instantiate(binary: BufferSource, bytes: number): { loops: Loops; buffer: ArrayBufferLike } {
  const memory = new WebAssembly.Memory({ initial: 1 + Math.ceil(bytes / 65_536) });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } });
  return { loops: exports as unknown as Loops, buffer: memory.buffer };
}

/** `test` makes `SWEEPS` sweeps over every scenario. */
async function rateOf(model: RiskModel, test: (turn: number) => void): Promise<number> {
  const work = SWEEPS * model.system.debtors.bank.length * model.probabilities.length;
  const tests = Math.ceil(WORK / work);
  let turn = 0;
  return tests * work / await medianSeconds(7, () => {
    for (let done = 0; done < tests; done++) test(++turn);
  });
}

async function simdRate(model: RiskModel): Promise<number> {
  using bounds = new AggregateBounds(model);
  // Each allocation lies just above the last, so that no earlier bounds serve.
  return await rateOf(model, (turn) => {
    bounds.start(model.floor.map(() => 1e-9 * turn));
    for (let sweep = 0; sweep < SWEEPS; sweep++) bounds.descend(EVERY_BLOCK, 0);
  });
}

function scalarRate(model: RiskModel, binary: BufferSource): Promise<number> {
  const { bytes, blockCount, fullPlan, cashFlows, guess, scratch, states: [payments, full], arrayBytes } = layoutOf(
    model,
    model.probabilities.length,
  );
  const { loops, buffer } = instantiate(binary, bytes);
  const { alpha, beta, obligations } = model.system;
  const bankCount = obligations.length;
  const memory = new Float64Array(buffer);
  writeFullPlan(buffer, fullPlan, model);
  for (let lane = 0; lane < blockCount * LANES; lane++) {
    writeLane(memory, cashFlows, lane, { values: model.cashFlows, from: lane * bankCount, bankCount });
    writeLane(memory, full, lane, { values: obligations, from: 0, bankCount });
  }
  return rateOf(model, () => {
    memory.copyWithin(payments / 8, full / 8, (full + arrayBytes) / 8);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let at = 0; at < arrayBytes; at += bankCount * SLOT_BYTES) {
        loops.scalarSweep(fullPlan, payments + at, cashFlows + at, guess + at, scratch, alpha, beta);
      }
    }
  });
}

export async function kernel(): Promise<void> {
  const binary = await compile(await Deno.readTextFile(new URL("./loops.as", import.meta.url)));
  const { loops } = instantiate(binary, 8192);
  const bare = WORK / await medianSeconds(7, () => loops.bareLoop(WORK / 20));
  const rows: string[][] = [];
  const cases = { "two-group": PAPER_CASES["two-group"], "2,000 banks": corePeriphery(2000, 100) };
  for (const [name, recipe] of Object.entries(cases)) {
    const model = await prepareModel("benchmark", drawProblem(recipe));
    const [simd, scalar] = [await simdRate(model), await scalarRate(model, binary)];
    const billions = [simd, scalar, bare].map((rate) => figure(rate / 1e9));
    rows.push([name, ...billions, figure(simd / scalar, "×"), figure(100 * simd / bare, "%")]);
  }
  report(
    "Billions of multiply-adds on links a second, on one thread",
    ["Case", "Kernel", "Scalar", "Bare SIMD loop", "Kernel to scalar", "Kernel to bare loop"],
    rows,
  );
}
