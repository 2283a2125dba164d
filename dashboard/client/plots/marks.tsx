// The two marked allocations. They differ in shape as well as colour.
import type { VNode } from "preact";

interface Place {
  readonly x: number;
  readonly y: number;
}

interface CheapestProps extends Place {
  readonly label?: string;
  /** Puts the label on the left, where there is no room on the right. */
  readonly toLeft?: boolean;
  /** The point lies in another slice, and this is its shadow. */
  readonly elsewhere?: boolean;
}

export function CheapestMark({ x, y, label, toLeft, elsewhere }: CheapestProps): VNode {
  return (
    <g class={`cheapest ${elsewhere ? "elsewhere" : ""}`} transform={`translate(${x} ${y})`}>
      <path d="M0 -7.5L7.5 0L0 7.5L-7.5 0Z" />
      {label && <text x={toLeft ? -12 : 12} y="-10" text-anchor={toLeft ? "end" : "start"}>{label}</text>}
    </g>
  );
}

export function ChosenMark({ x, y }: Place): VNode {
  const shape = "M-11 0H-5M5 0H11M0 -11V-5M0 5V11M5 0A5 5 0 1 0 -5 0A5 5 0 1 0 5 0";
  return (
    <g class="chosen" transform={`translate(${x} ${y})`}>
      <path class="halo" d={shape} />
      <path d={shape} />
    </g>
  );
}
