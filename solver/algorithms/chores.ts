// The units of work that algorithms deal out to threads. Inputs and results must survive structured cloning.
import { type Bracket, hopefulOf, type Oracle, pointOn, type Ray, searchRay } from "../engines/oracle.ts";
import type { Finding } from "../frontier/log.ts";
import type { Point } from "../problems/model.ts";
import { solveCell } from "./cell.ts";

export interface Search {
  readonly ray: Ray;
  /** Its high end must be acceptable. */
  readonly bracket: Bracket;
  readonly tolerance: number;
  /** Whether to try the low end first, as when it lies on the floor. */
  readonly tryLow?: boolean;
}

export type Boundary = Pick<Finding, "rejected"> & { readonly accepted: Point; readonly step: number };

/** Only the accepted end of the last bracket may join the inner set, and only a rejected end may cut the outer. */
function searchLine(oracle: Oracle, { ray, bracket, tolerance, tryLow }: Search): Boundary {
  const start = pointOn(ray, bracket.low);
  if (tryLow && oracle.accepts(start)) return { accepted: start, rejected: null, step: bracket.low };
  const { low, high } = searchRay(oracle, ray, bracket, tolerance);
  return { accepted: pointOn(ray, high), rejected: tryLow || low > bracket.low ? pointOn(ray, low) : null, step: high };
}

/** Of the points that a search accepts, only the last needs a proof. */
function search(oracle: Oracle, line: Search): Boundary {
  const hopeful = hopefulOf(oracle);
  const found = hopeful && searchLine(hopeful, line);
  return found && oracle.accepts(found.accepted) ? found : searchLine(oracle, line);
}

export const CHORES = {
  test: (oracle: Oracle, capital: Point): boolean => oracle.accepts(capital),
  search,
  cell: solveCell,
};

export type ChoreName = keyof typeof CHORES;
export type ChoreInput<Name extends ChoreName> = Parameters<(typeof CHORES)[Name]>[1];
export type ChoreResult<Name extends ChoreName> = ReturnType<(typeof CHORES)[Name]>;

export function doChore<Name extends ChoreName>(
  oracle: Oracle,
  name: Name,
  input: ChoreInput<Name>,
): ChoreResult<Name> {
  return CHORES[name](oracle, input as never) as ChoreResult<Name>;
}
