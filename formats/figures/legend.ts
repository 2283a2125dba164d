// The key to a figure, in rows under it.
import type { Axis } from "./axis.ts";
import type { Box, Drawing, RiskSetFigure } from "./figure.ts";
import { markSymbol, REGIONS, setStyle } from "./palette.ts";
import { element, fit, text, textWidth } from "./svg.ts";

interface Entry {
  readonly label: string;
  /** Draws the sample around a point. An entry without one is a heading. */
  sample?(x: number, y: number): string;
}

const ROW = 22;
const SAMPLE = 26;

function regionEntries(): Entry[] {
  return Object.values(REGIONS).map(({ label, fill, line }) => ({
    label,
    sample: (x, y) => element("rect", { x: x - 10, y: y - 7, width: 20, height: 14, fill, stroke: line }),
  }));
}

function setEntries({ sets, legendTitle }: RiskSetFigure): Entry[] {
  const entries = sets.map(({ label, inner, outer }, i): Entry => {
    const { colour, marker } = setStyle(i, sets.length);
    const state = outer.length === 0 ? " (empty)" : inner.length === 0 ? " (undecided)" : "";
    return {
      label: `${label ?? `Set ${i + 1}`}${state}`,
      sample: (x, y) =>
        element("rect", { x: x - SAMPLE / 2, y: y - 1, width: SAMPLE, height: 2, fill: colour }) + marker(x, y),
    };
  });
  return legendTitle ? [{ label: legendTitle }, ...entries] : entries;
}

function markEntries({ marks }: RiskSetFigure, axes: readonly Axis[]): Entry[] {
  return (marks ?? []).map(({ label, point }, m) => ({
    label: `${label} (${point.map((value, g) => axes[g].format(value, 4, "ceil")).join("; ")})`,
    sample: (x, y) => markSymbol(x, y, m, marks!.length),
  }));
}

/** Draws downwards from the top of `area`, whose height is not used. */
export function drawLegend(figure: RiskSetFigure, axes: readonly Axis[], area: Box, overlaid: boolean): Drawing {
  const entries = [...overlaid ? setEntries(figure) : regionEntries(), ...markEntries(figure, axes)];
  let [x, y] = [area.x, area.y + ROW / 2];
  const markup = entries.map(({ label, sample }) => {
    const indent = sample ? SAMPLE + 6 : 0;
    const shown = fit(label, area.width - indent);
    const width = indent + textWidth(shown);
    if (x > area.x && x + width > area.x + area.width) [x, y] = [area.x, y + ROW];
    const drawn = (sample?.(x + SAMPLE / 2, y) ?? "") +
      text(x + indent, y + 4.5, shown, { "font-weight": sample ? undefined : "600" });
    x += width + 18;
    return drawn;
  });
  return { markup: markup.join("\n"), height: y + ROW / 2 - area.y };
}
