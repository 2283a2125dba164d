// The ticks and the outline of a plot.
import type { Axis } from "./axis.ts";
import type { Box } from "./figure.ts";
import { element, MUTED, px, text, textWidth } from "./svg.ts";

export const TICK_SIZE = 12;
const GRID = { stroke: "#1f2933", "stroke-opacity": "0.08", fill: "none" };

export function xOf(axis: Axis, box: Box, value: number): number {
  return px(box.x + box.width * axis.share(value));
}

export function yOf(axis: Axis, box: Box, value: number): number {
  return px(box.y + box.height * (1 - axis.share(value)));
}

export function widestTick(axis: Axis): number {
  return Math.max(0, ...axis.ticks(8).map((tick) => textWidth(axis.format(tick), TICK_SIZE)));
}

/** Upright grid lines, with their values under the box. */
export function bottomTicks(axis: Axis, box: Box): string {
  const ticks = axis.ticks(Math.max(3, Math.min(9, box.width / (widestTick(axis) + 14))));
  const style = { "text-anchor": "middle", "font-size": TICK_SIZE, fill: MUTED };
  return element("path", {
    ...GRID,
    d: ticks.map((at) => `M${xOf(axis, box, at)} ${px(box.y)}v${px(box.height + 4)}`).join(""),
  }) +
    ticks.map((at) => text(xOf(axis, box, at), box.y + box.height + 18, axis.format(at), style)).join("");
}

/** Level grid lines, with their values left of the box if `labelled`. */
export function leftTicks(axis: Axis, box: Box, labelled: boolean): string {
  const ticks = axis.ticks(Math.max(3, Math.min(9, box.height / 34)));
  const style = { "text-anchor": "end", "font-size": TICK_SIZE, fill: MUTED };
  const labels = labelled ? ticks.map((at) => text(box.x - 8, yOf(axis, box, at) + 4, axis.format(at), style)) : [];
  const d = ticks.map((at) => `M${px(box.x - 4)} ${yOf(axis, box, at)}h${px(box.width + 4)}`).join("");
  return element("path", { ...GRID, d }) + labels.join("");
}

export function outline(box: Box): string {
  return element("rect", { ...box, fill: "none", stroke: "#9aa5b1" });
}
