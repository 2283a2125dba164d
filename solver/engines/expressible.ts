import { badInput } from "../errors.ts";
import type { RiskModel } from "../problems/model.ts";
import type { Engine } from "../requests.ts";

/** What keeps a problem from being one linear or mixed-integer linear program, if anything. */
export function nonlinearPart({ aggregation, measure }: RiskModel): string | null {
  if (aggregation.kind === "quadratic") return "the aggregation QUADRATIC_UTILITY";
  return measure.kind === "entropic" ? "the entropic measure" : null;
}

/** Refuses a problem that an engine cannot express, naming those that can. */
export function checkExpressible(action: string, engine: Engine, model: RiskModel): void {
  const part = engine === "DETERMINISTIC_EQUIVALENT" && nonlinearPart(model);
  if (!part) return;
  throw badInput(
    action,
    `the engine DETERMINISTIC_EQUIVALENT cannot express ${part}, because its programs are linear; use the engine ` +
      "DIRECT or MILP",
  );
}
