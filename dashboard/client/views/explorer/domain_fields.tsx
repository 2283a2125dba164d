// Which allocations may be considered at all.
import type { VNode } from "preact";
import type { Domain, Group, Inequality } from "../../api/types.ts";
import { Checkbox, NumberField } from "../../controls/fields.tsx";

interface Props {
  readonly groups: readonly Group[];
  readonly domain: Domain;
  readonly onChange: (domain: Domain) => void;
}

export function DomainFields({ groups, domain, onChange }: Props): VNode {
  const { lowerBound, nonnegativeCashFlows = false, constraints = [] } = domain;
  const zeros = groups.map(() => 0);

  function constraintFields(constraint: Inequality, c: number): VNode {
    const change = (changes: Partial<Inequality>): void =>
      onChange({ ...domain, constraints: constraints.with(c, { ...constraint, ...changes }) });
    return (
      <div key={c} class="pairs constraint" role="group" aria-label={`Minimum ${c + 1}`}>
        {groups.map(({ name }, g) => (
          <NumberField
            key={g}
            label={`${g > 0 ? "+ " : ""}${name} ×`}
            value={constraint.coefficients[g]}
            onChange={(value) => change({ coefficients: constraint.coefficients.with(g, value) })}
          />
        ))}
        <NumberField label="is at least" value={constraint.atLeast} onChange={(atLeast) => change({ atLeast })} />
        <button
          type="button"
          class="quiet"
          onClick={() => onChange({ ...domain, constraints: constraints.toSpliced(c, 1) })}
        >
          Remove
        </button>
      </div>
    );
  }

  const added = { coefficients: groups.map(() => 1), atLeast: 0 };
  return (
    <div class="stack">
      <Checkbox
        label="No cash flow may be negative"
        checked={nonnegativeCashFlows}
        onChange={(nonnegativeCashFlows) => onChange({ ...domain, nonnegativeCashFlows })}
      />
      <div class="pairs">
        {groups.map(({ name }, g) => (
          <NumberField
            key={g}
            label={`Least for ${name}`}
            placeholder={nonnegativeCashFlows ? "None" : "0"}
            value={lowerBound?.[g]}
            onChange={(value) => onChange({ ...domain, lowerBound: (lowerBound ?? zeros).with(g, value) })}
            onClear={() => onChange({ ...domain, lowerBound: undefined })}
          />
        ))}
      </div>
      <p class="hint">Negative capital is cash that a group could pay out.</p>
      {constraints.map(constraintFields)}
      <button type="button" onClick={() => onChange({ ...domain, constraints: [...constraints, added] })}>
        Add a joint minimum
      </button>
    </div>
  );
}
