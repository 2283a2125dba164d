// A run's problem, with the same fields as `ProblemInput`, so that a client can ask it again.
import type { Inequality, ParsedTerms, Stage } from "../solver/requests.ts";
import { builder } from "./builder.ts";
import { NamedAggregation, WORDING } from "./problem.ts";

type Term<Name extends keyof ParsedTerms> = NonNullable<ParsedTerms[Name]>;

function optional(field: keyof typeof WORDING): { nullable: true; description: string } {
  return { nullable: true, description: WORDING[field] };
}

const ThresholdType = builder.objectRef<Term<"threshold">>("Threshold").implement({
  description: "The least acceptable value. Exactly one field is set.",
  fields: (t) => ({
    fraction: t.exposeFloat("fraction", optional("fraction")),
    amount: t.exposeFloat("amount", optional("amount")),
  }),
});

const InequalityType = builder.objectRef<Inequality>("Inequality").implement({
  description: "A linear constraint.",
  fields: (t) => ({
    coefficients: t.exposeFloatList("coefficients", { description: WORDING.coefficients }),
    atLeast: t.exposeFloat("atLeast", { description: WORDING.atLeast }),
  }),
});

const StageType = builder.objectRef<Stage>("Stage").implement({
  description: "One stage of a polyhedral measure.",
  fields: (t) => ({
    cost: t.exposeFloatList("cost", { description: WORDING.cost }),
    link: t.exposeFloatList("link", { description: WORDING.link }),
    constraints: t.expose("constraints", { type: [InequalityType], description: WORDING.stageConstraints }),
  }),
});

const PolyhedralType = builder.objectRef<NonNullable<Term<"measure">["polyhedral"]>>("Polyhedral").implement({
  description: "A measure as a two-stage linear program.",
  fields: (t) => ({
    firstStage: t.expose("firstStage", { type: StageType, description: WORDING.firstStage }),
    secondStage: t.expose("secondStage", { type: StageType, description: WORDING.secondStage }),
  }),
});

const MeasureType = builder.objectRef<Term<"measure">>("Measure").implement({
  description: "A measure other than the expectation. Exactly one field is set.",
  fields: (t) => ({
    averageValueAtRisk: t.exposeFloat("averageValueAtRisk", optional("averageValueAtRisk")),
    valueAtRisk: t.exposeFloat("valueAtRisk", optional("valueAtRisk")),
    entropic: t.exposeFloat("entropic", optional("entropic")),
    polyhedral: t.expose("polyhedral", { type: PolyhedralType, ...optional("polyhedral") }),
  }),
});

const AggregationType = builder.objectRef<Term<"aggregation">>("Aggregation").implement({
  description: "How a scenario's payments become one number. Exactly one field is set.",
  fields: (t) => ({
    named: t.expose("named", { type: NamedAggregation, ...optional("named") }),
    weights: t.exposeFloatList("weights", optional("weights")),
  }),
});

const DomainType = builder.objectRef<Term<"domain">>("Domain").implement({
  description: "Conditions on an allocation that all hold together.",
  fields: (t) => ({
    lowerBound: t.exposeFloatList("lowerBound", optional("lowerBound")),
    nonnegativeCashFlows: t.exposeBoolean("nonnegativeCashFlows", { description: WORDING.nonnegativeCashFlows }),
    constraints: t.expose("constraints", { type: [InequalityType], description: WORDING.domainConstraints }),
  }),
});

export const ProblemType = builder.objectRef<ParsedTerms & { scenarioSetId: string }>("Problem").implement({
  description: "A problem as it was stated. Without its null fields it is a `ProblemInput`.",
  fields: (t) => ({
    scenarioSetId: t.exposeID("scenarioSetId", { description: WORDING.scenarioSetId }),
    alpha: t.exposeFloat("alpha", { description: WORDING.alpha }),
    beta: t.exposeFloat("beta", { description: WORDING.beta }),
    threshold: t.expose("threshold", { type: ThresholdType, description: WORDING.threshold }),
    measure: t.expose("measure", { type: MeasureType, ...optional("measure") }),
    aggregation: t.expose("aggregation", { type: AggregationType, ...optional("aggregation") }),
    domain: t.expose("domain", { type: DomainType, ...optional("domain") }),
  }),
});
