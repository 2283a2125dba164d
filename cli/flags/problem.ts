// The flags that say which allocations are acceptable, and how to search for them.
import { type Command, Option } from "commander";
import type { Algorithm, Engine, RiskSetInput } from "../../solver/requests.ts";
import { addOptions, type RequiredFiles, type ScenarioFlags, withScenarioFlags } from "./files.ts";
import {
  byGroup,
  choiceOption,
  count,
  exclusive,
  type GroupValues,
  groupValues,
  number,
  valueOption,
} from "./values.ts";

const AGGREGATIONS = ["TOTAL_PAYMENTS", "PAYMENTS_TO_SOCIETY", "QUADRATIC_UTILITY"] as const;

export interface ProblemFlags extends ScenarioFlags {
  readonly terms?: string;
  readonly alpha?: number;
  readonly beta?: number;
  readonly thresholdFraction?: number;
  readonly thresholdAmount?: number;
  readonly averageValueAtRisk?: number;
  readonly valueAtRisk?: number;
  readonly entropic?: number;
  readonly aggregation?: (typeof AGGREGATIONS)[number];
  readonly aggregationWeights?: string;
  readonly lowerBound?: GroupValues;
  readonly nonnegativeCashFlows?: boolean;
}

export interface SolverFlags {
  readonly engine?: Engine;
  readonly timeLimit?: number;
  readonly workers?: number;
}

export interface RunFlags extends SolverFlags {
  readonly epsilon?: number;
  readonly algorithm?: Algorithm;
}

export interface GoalFlags {
  readonly weights?: GroupValues;
  readonly from?: GroupValues;
  readonly direction?: GroupValues;
}

export function recoveryOptions(): Option[] {
  return [
    valueOption("--alpha <share>", "what a failed bank recovers of its cash flow; 1 by default", number),
    valueOption("--beta <share>", "what a failed bank recovers of its receipts; 1 by default", number),
  ];
}

export function withProblemFlags(command: Command, required?: RequiredFiles): Command {
  return addOptions(withScenarioFlags(command, required), "Terms (the measure is the expectation by default):", [
    ...exclusive(
      valueOption("--threshold-fraction <share>", "the threshold, as a share of payment in full", number),
      valueOption("--threshold-amount <amount>", "the threshold, as an amount", number),
    ),
    ...recoveryOptions(),
    ...exclusive(
      valueOption("--average-value-at-risk <level>", "measure the mean of this share of worst outcomes", number),
      valueOption("--value-at-risk <level>", "measure the worst outcome once this share is set aside", number),
      valueOption("--entropic <aversion>", "measure with exponential utility", number),
    ),
    ...exclusive(
      choiceOption("--aggregation <name>", "what is measured; total payments by default", AGGREGATIONS),
      new Option("--aggregation-weights <file>", "weigh each bank's payments, from a table of name and value"),
    ),
    valueOption("--lower-bound <by-group>", "the least capital; 0 by default", groupValues),
    new Option("--nonnegative-cash-flows", "allow only capital that leaves no cash flow negative"),
    new Option("--terms <file>", "terms as JSON, polyhedral measures and constraints included; flags override it"),
  ]);
}

export function engineOption(): Option {
  return choiceOption("--engine <name>", "how to clear", ["DIRECT", "MILP", "DETERMINISTIC_EQUIVALENT"]);
}

export function timeLimitOption(): Option {
  return valueOption("--time-limit <seconds>", "stop after this long", number);
}

export function workersOption(): Option {
  return valueOption("--workers <count>", "threads to use; the cores by default, up to 8", count);
}

export function withRunFlags(command: Command): Command {
  return addOptions(command, "Solver (chosen to suit the problem by default):", [
    valueOption("--epsilon <amount>", "the accuracy, in units of capital", number),
    choiceOption("--algorithm <name>", "how to trace the frontier", ["STAIRCASE", "BENSON"]),
    engineOption(),
    timeLimitOption(),
    workersOption(),
  ]);
}

export function runInput({ epsilon, algorithm, engine, timeLimit }: RunFlags): RiskSetInput {
  return { epsilon, algorithm, engine, timeLimitSeconds: timeLimit };
}

export function goalOptions(): Option[] {
  return [
    valueOption("--weights <by-group>", "minimise this weighted sum; the total by default", groupValues)
      .conflicts(["from", "direction"]),
    valueOption("--from <by-group>", "take the least step from this plan; 0 by default", groupValues),
    valueOption("--direction <by-group>", "take the least step in this direction; 1 by default", groupValues),
  ];
}

type Goal = { cheapest: { weights?: number[] }; step?: never } | {
  step: { from: number[]; direction: number[] };
  cheapest?: never;
};

/** A step if either of its flags is given, and otherwise the cheapest allocation. */
export function goalOf({ weights, from, direction }: GoalFlags, groupNames: readonly string[]): Goal {
  if (!from && !direction) return { cheapest: { weights: weights && byGroup("--weights", weights, groupNames) } };
  return {
    step: {
      from: byGroup("--from", from ?? [0], groupNames),
      direction: byGroup("--direction", direction ?? [1], groupNames),
    },
  };
}
