import type { ComponentChildren, VNode } from "preact";

function Entry({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <li>
      <svg viewBox="-10 -10 20 20" aria-hidden="true">{children}</svg>
      {label}
    </li>
  );
}

function region(name: string, label: string): VNode {
  return (
    <Entry label={label}>
      <rect class={`swatch ${name}`} x="-8" y="-8" width="16" height="16" rx="3" />
    </Entry>
  );
}

export function Legend({ limits, saved }: { limits: boolean; saved: boolean }): VNode {
  return (
    <ul class="legend" aria-label="Legend">
      {region("acceptable", "Acceptable")}
      {region("undecided", "Undecided")}
      {region("unacceptable", "Unacceptable")}
      {limits && region("off-limits", "Below the limits")}
      {saved && (
        <Entry label="Saved run">
          <path class="edge saved" d="M-10 0H10" />
        </Entry>
      )}
    </ul>
  );
}
