// The cases of Ararat and Meimanjan (2023), drawn on the server from the project's recipes.
import signed from "../../../fixtures/paper/signed-rv.json" with { type: "json" };
import threeGroup from "../../../fixtures/paper/three-group.json" with { type: "json" };
import twoGroup from "../../../fixtures/paper/two-group.json" with { type: "json" };
import { request } from "../api/client.ts";
import { COMPUTE_RUN, RUN } from "../api/runs.ts";
import { GENERATE_NETWORK, GENERATE_SCENARIO_SET, type NetworkRecipe, type ScenarioRecipe } from "../api/sources.ts";
import type { Problem } from "../api/types.ts";

export interface Example {
  readonly name: string;
  readonly about: string;
  readonly recipe: {
    readonly network: NetworkRecipe;
    readonly scenarios: ScenarioRecipe;
    readonly terms: Omit<Problem, "scenarioSetId">;
    readonly epsilon: number;
  };
}

export const EXAMPLES: readonly Example[] = [
  { name: "Big and small banks", about: "15 big and 30 small banks, with costs of default.", recipe: twoGroup },
  {
    name: "Three tiers",
    about: "Big, medium and small banks, with the risk set in 3D.",
    // At the paper's precision the surface has too few steps to show its shape.
    recipe: { ...threeGroup, epsilon: 10 },
  },
  { name: "Banks making losses", about: "Negative cash flows, which are paid before any other debt.", recipe: signed },
];

/** Resolves to the id of the example's run. This browser's earlier one serves again, so that the history stays short. */
export async function openExample({ name, recipe }: Example): Promise<string> {
  const key = `riskset.example.${name}`;
  const earlierId = localStorage.getItem(key);
  const earlier = earlierId ? await request(RUN, { id: earlierId }) : null;
  if (earlier?.status === "COMPLETED") return earlier.id;
  const network = await request(GENERATE_NETWORK, { input: { name, ...recipe.network } });
  const scenarioSet = await request(GENERATE_SCENARIO_SET, {
    input: { name: "Example scenarios", networkId: network.id, ...recipe.scenarios },
  });
  const problem = { scenarioSetId: scenarioSet.id, ...recipe.terms };
  const { id } = await request(COMPUTE_RUN, { input: { name, problem, epsilon: recipe.epsilon } });
  localStorage.setItem(key, id);
  return id;
}
