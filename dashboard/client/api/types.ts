// The API's values, as far as the page reads them.
import type { Bounds, Iteration, Point } from "../geometry/evidence.ts";

export type RunStatus = "QUEUED" | "RUNNING" | "COMPLETED" | "TIME_LIMIT" | "CANCELLED" | "FAILED";
export type Engine = "DIRECT" | "MILP" | "DETERMINISTIC_EQUIVALENT";
export type Algorithm = "STAIRCASE" | "BENSON";
export type NamedAggregation = "TOTAL_PAYMENTS" | "PAYMENTS_TO_SOCIETY" | "QUADRATIC_UTILITY";
export type ExportFormat = "CSV" | "JSON" | "SVG";

export type Exported = { readonly export: string } | null;

export function hasEnded(status: RunStatus): boolean {
  return status !== "QUEUED" && status !== "RUNNING";
}

export interface Inequality {
  readonly coefficients: readonly number[];
  readonly atLeast: number;
}

export interface Measure {
  readonly averageValueAtRisk?: number;
  readonly valueAtRisk?: number;
  readonly entropic?: number;
  /** The page carries it along, but does not edit it. */
  readonly polyhedral?: unknown;
}

export interface Domain {
  readonly lowerBound?: Point;
  readonly nonnegativeCashFlows?: boolean;
  readonly constraints?: readonly Inequality[];
}

/** Fit to send as a ProblemInput: what does not apply is absent, never null. */
export interface Problem {
  readonly scenarioSetId: string;
  readonly alpha: number;
  readonly beta: number;
  readonly threshold: { readonly fraction?: number; readonly amount?: number };
  readonly measure?: Measure;
  readonly aggregation?: { readonly named?: NamedAggregation; readonly weights?: readonly number[] };
  readonly domain?: Domain;
}

export interface RunInput {
  readonly problem: Problem;
  readonly epsilon?: number;
  readonly algorithm?: Algorithm;
  readonly engine?: Engine;
  readonly timeLimitSeconds?: number;
}

export interface Run extends Bounds {
  readonly id: string;
  readonly name: string | null;
  readonly draft: boolean;
  readonly createdAt: string;
  readonly status: RunStatus;
  readonly error: string | null;
  readonly problem: Problem;
  readonly algorithm: Algorithm;
  readonly engine: Engine;
  readonly timeLimitSeconds: number | null;
  readonly gap: number | null;
  readonly isEmpty: boolean | null;
  readonly elapsedSeconds: number | null;
}

export interface IterationBatch {
  readonly iterations: Iteration[];
  readonly status: RunStatus;
  readonly gap: number | null;
  readonly done: number;
}

export interface Group {
  readonly name: string;
  readonly size: number;
}

export interface Network {
  readonly id: string;
  readonly name: string | null;
  readonly createdAt: string;
  readonly groups: readonly Group[];
  readonly liabilityCount: number;
  readonly totalObligations: number;
  readonly warnings: readonly string[];
}

export interface ScenarioSet {
  readonly id: string;
  readonly name: string | null;
  readonly createdAt: string;
  readonly count: number;
  readonly warnings: readonly string[];
}

export interface Bank {
  readonly name: string;
  /** Its position among the network's groups. */
  readonly group: number;
  readonly capitalWeight: number;
  readonly obligations: number;
  readonly externalAssets: number;
}

/** A debt between two banks, given by their positions. */
export interface Link {
  readonly debtor: number;
  readonly creditor: number;
  readonly amount: number;
}

/** A scenario set with all that the page needs to know of its network. */
export interface Dataset {
  readonly scenarioSet: ScenarioSet;
  readonly network: Network;
  readonly banks: readonly Bank[];
  /** The capital that a group's banks receive together for each unit allocated to the group. */
  readonly groupWeights: Point;
}

export interface BankAssessment {
  readonly defaultProbability: number;
  readonly contagionProbability: number;
  readonly expectedUnpaid: number;
}

export interface Assessment {
  readonly acceptable: boolean;
  readonly inDomain: boolean;
  readonly value: number;
  readonly threshold: number;
  readonly margin: number;
  readonly standardError: number | null;
  readonly aggregates: readonly number[];
  readonly banks: readonly BankAssessment[];
}

export interface Clearing {
  readonly totalPayments: number;
  readonly banks: readonly { readonly payment: number; readonly defaultWave: number | null }[];
}

export interface Page<Node> {
  readonly nodes: readonly Node[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}
