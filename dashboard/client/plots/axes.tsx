import type { VNode } from "preact";
import { type Scale, shorten, type Tick } from "./scales.ts";

/** What an axis measures: capital for the banks of one group. */
export interface AxisName {
  readonly group: string;
  readonly unit: string;
}

interface AxisProps {
  readonly scale: Scale;
  readonly ticks: readonly Tick[];
  /** Where the axis lies, and where its grid lines end, across the other direction. */
  readonly at: number;
  readonly gridTo: number;
  readonly name?: AxisName;
}

function Title({ name, transform }: { name: AxisName; transform: string }): VNode {
  return (
    <text class="axis-title" transform={transform} text-anchor="middle">
      <tspan class="axis-group">{shorten(name.group, 28)}</tspan>
      <tspan dx="7">{name.unit}</tspan>
    </text>
  );
}

export function BottomAxis({ scale, ticks, at, gridTo, name }: AxisProps): VNode {
  const [left, right] = scale.range();
  return (
    <g class="axis">
      {ticks.map(({ value, label }) => (
        <g key={value} transform={`translate(${scale(value)})`}>
          <line class="grid" y1={gridTo} y2={at} />
          <line y1={at} y2={at + 4} />
          <text y={at + 18} text-anchor="middle">{label}</text>
        </g>
      ))}
      <line x1={left} x2={right} y1={at} y2={at} />
      {name && <Title name={name} transform={`translate(${(left + right) / 2} ${at + 40})`} />}
    </g>
  );
}

export function LeftAxis({ scale, ticks, at, gridTo, name }: AxisProps): VNode {
  const [bottom, top] = scale.range();
  return (
    <g class="axis">
      {ticks.map(({ value, label }) => (
        <g key={value} transform={`translate(0 ${scale(value)})`}>
          <line class="grid" x1={at} x2={gridTo} />
          <line x1={at - 4} x2={at} />
          <text x={at - 8} dy="0.32em" text-anchor="end">{label}</text>
        </g>
      ))}
      <line x1={at} x2={at} y1={bottom} y2={top} />
      {name && <Title name={name} transform={`translate(13 ${(top + bottom) / 2}) rotate(-90)`} />}
    </g>
  );
}
