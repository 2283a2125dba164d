// Colours that stay apart under the common kinds of colour blindness. Each set also has a shape of its own.
import { element, INK, px } from "./svg.ts";

export const REGIONS = {
  acceptable: { label: "Acceptable", fill: "#bfdcef", line: "#0072b2" },
  undecided: { label: "Undecided", fill: "#f5b53f", line: "#b87a00" },
  unacceptable: { label: "Unacceptable", fill: "#f1f0ee", line: "#9aa5b1" },
} as const;

/** From Okabe and Ito's palette. */
const DISTINCT = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000"];

/** Stops along the viridis scale of van der Walt and Smith, short of its palest yellow. */
const RAMP = [[68, 1, 84], [65, 68, 135], [42, 120, 142], [34, 168, 132], [122, 209, 81], [200, 205, 35]];

/** Outlines around the origin: a circle, a square, two triangles and a diamond. */
const SHAPES = [
  "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  "m-3.6-3.6h7.2v7.2h-7.2z",
  "m0-5l4.8 8.4h-9.6z",
  "m0-5l5 5l-5 5l-5-5z",
  "m0 5l4.8-8.4h-9.6z",
];

export interface SetStyle {
  readonly colour: string;
  marker(x: number, y: number): string;
}

function rampColour(share: number): string {
  const at = Math.min(Math.floor(share * (RAMP.length - 1)), RAMP.length - 2);
  const weight = share * (RAMP.length - 1) - at;
  const channels = RAMP[at].map((from, c) => Math.round(from + weight * (RAMP[at + 1][c] - from)));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

/** A few sets get unlike colours, and many get an ordered scale. */
export function setStyle(index: number, count: number): SetStyle {
  const colour = count <= DISTINCT.length ? DISTINCT[index] : rampColour(index / (count - 1));
  const hollow = Math.floor(index / SHAPES.length) % 2 === 1;
  return {
    colour,
    marker: (x, y) =>
      element("path", {
        d: `M${px(x)} ${px(y)}${SHAPES[index % SHAPES.length]}`,
        fill: hollow ? "#fff" : colour,
        stroke: hollow ? colour : "#fff",
        "stroke-width": hollow ? 1.5 : 0.8,
      }),
  };
}

/** A marked allocation, numbered if there are several. */
export function markSymbol(x: number, y: number, index: number, count: number): string {
  const disc = element("circle", {
    cx: x,
    cy: y,
    r: count > 1 ? 8 : 5.5,
    fill: INK,
    stroke: "#fff",
    "stroke-width": 1.5,
  });
  const number = { x, y: y + 3.6, fill: "#fff", "font-size": 10, "font-weight": "bold", "text-anchor": "middle" };
  return count > 1 ? disc + element("text", number, String(index + 1)) : disc;
}
