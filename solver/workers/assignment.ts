// What a team's threads tell each other.
import type { ChoreName } from "../algorithms/chores.ts";
import { openOracle } from "../engines/open.ts";
import type { OpenOracle } from "../engines/oracle.ts";
import { Knowledge } from "../frontier/knowledge.ts";
import type { IterationLog } from "../frontier/log.ts";
import type { RiskModel } from "../problems/model.ts";
import type { Engine } from "../requests.ts";
import type { PackedError } from "./protocol.ts";

/** All that a thread needs to answer a run's questions. */
export interface Assignment {
  readonly engine: Engine;
  readonly model: RiskModel;
  readonly resume?: IterationLog;
  readonly stopFlag: Int32Array;
}

export interface Batch {
  readonly batch: number;
  readonly name: ChoreName;
  readonly inputs: readonly unknown[];
  /** Shared: the index of the next input that nobody has taken. */
  readonly counter: Int32Array;
}

export type HelperRequest =
  | { readonly kind: "open"; readonly assignment: Assignment }
  | { readonly kind: "work" } & Batch
  | { readonly kind: "close" };

export interface HelperResponse {
  readonly batch: number;
  readonly indices: readonly number[];
  readonly results: readonly unknown[];
  readonly error?: PackedError;
}

export async function openFor({ engine, model, resume, stopFlag }: Assignment): Promise<OpenOracle> {
  const oracle = await openOracle(engine, model, stopFlag);
  if (!resume) return oracle;
  return { ...new Knowledge(model, resume).before(oracle), [Symbol.dispose]: () => oracle[Symbol.dispose]() };
}
