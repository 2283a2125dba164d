import type { VNode } from "preact";
import { ErrorNotice } from "../controls/notices.tsx";
import { CheapestMark } from "../plots/marks.tsx";
import { type Example, EXAMPLES, openExample } from "../state/examples.ts";
import { useAction } from "../state/hooks.ts";
import { navigate } from "../state/route.ts";

/** A sketch that teaches how to read the picture. It shows no data. */
function Sketch(): VNode {
  const above = "M96 10V70H112V110H140V146H180V176H232V200H296V216H410";
  const below = "M78 10V88H94V128H122V164H162V194H214V218H278V234H410";
  return (
    <svg
      class="sketch"
      viewBox="0 0 420 310"
      role="img"
      aria-label="A risk set: acceptable capital lies above a frontier"
    >
      <path class="region undecided" d="M30 10H410V280H30Z" />
      <path class="region acceptable" d={`${above}V10Z`} />
      <path class="region unacceptable" d={`${below}V280H30V10Z`} />
      <path class="edge acceptable" d={above} />
      <path class="edge unacceptable" d={below} />
      <text class="region-name acceptable" x="396" y="36" text-anchor="end">Acceptable</text>
      <text class="region-name unacceptable" x="44" y="266">Unacceptable</text>
      <CheapestMark x={180} y={176} label="Cheapest" />
      <text class="axis-title" x="220" y="302" text-anchor="middle">Capital for big banks →</text>
      <text class="axis-title" transform="translate(17 145) rotate(-90)" text-anchor="middle">
        Capital for small banks →
      </text>
    </svg>
  );
}

export function WelcomeView(): VNode {
  const action = useAction();
  const open = (example: Example): Promise<void> =>
    action.run(async () => navigate({ view: "run", id: await openExample(example), autoplay: true }));
  return (
    <div class="welcome" aria-busy={action.busy}>
      <section class="hero">
        <div class="stack">
          <h1>How much capital keeps a banking system safe?</h1>
          <p>
            Banks owe each other, so one failure can cause the next. Riskset clears the whole network in every scenario
            and finds all the ways of giving capital to groups of banks that keep the system acceptable: its risk set.
          </p>
          <div class="buttons">
            <button type="button" class="primary" onClick={() => open(EXAMPLES[0])}>Show me an example</button>
            <a class="button" href="#/data">Use my own data</a>
          </div>
          <ErrorNotice message={action.error} />
        </div>
        <Sketch />
      </section>
      <section class="stack">
        <h2>Examples</h2>
        <div class="examples">
          {EXAMPLES.map((example) => (
            <button
              key={example.name}
              type="button"
              class="card"
              onClick={() => open(example)}
            >
              <strong>{example.name}</strong>
              <span class="muted">{example.about}</span>
            </button>
          ))}
        </div>
        <p class="hint">
          From Ararat and Meimanjan,{" "}
          <cite>
            Computation of Systemic Risk Measures: A Mixed-Integer Programming Approach
          </cite>{" "}
          (2023), with the paper's parameters and our own random draws.
        </p>
      </section>
    </div>
  );
}
