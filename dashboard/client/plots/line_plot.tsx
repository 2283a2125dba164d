// A run with one group: a line, acceptable from some amount up.
import type { VNode } from "preact";
import { bracket } from "../geometry/evidence.ts";
import { contains } from "../geometry/frame.ts";
import { Chart, type Scales } from "./chart.tsx";
import { CheapestMark, ChosenMark } from "./marks.tsx";
import type { Picture } from "./picture.ts";

const BAND_HEIGHT = 114;

export function LinePlot({ picture }: { picture: Picture }): VNode {
  const { evidence, upTo, frame, names, cheapest, chosen, saved } = picture;
  const { accepted, rejected } = bracket(evidence, upTo);

  function regions({ x, y }: Scales): VNode {
    const [bottom] = y.range();
    const band = (from: number, to: number): string => `M${x(from)} ${bottom}v${-BAND_HEIGHT}H${x(to)}V${bottom}Z`;
    const edge = (at: number): string => contains(frame, [at]) ? `M${x(at)} ${bottom}v${-BAND_HEIGHT}` : "";
    return (
      <>
        <path class="region undecided" d={band(-Infinity, Infinity)} />
        <path class="region unacceptable" d={band(-Infinity, rejected)} />
        <path class="region acceptable" d={band(accepted, Infinity)} />
        <path class="edge unacceptable" d={edge(rejected)} />
        <path class="edge acceptable" d={edge(accepted)} />
        {saved && <path class="edge saved" d={edge(bracket(saved).accepted)} />}
      </>
    );
  }

  function marks({ x, y }: Scales): VNode {
    const middle = y.range()[0] - BAND_HEIGHT / 2;
    return (
      <>
        {cheapest && contains(frame, cheapest) && <CheapestMark x={x(cheapest[0])} y={middle} label="Cheapest" />}
        {chosen && contains(frame, chosen) && <ChosenMark x={x(chosen[0])} y={middle} />}
      </>
    );
  }

  return (
    <Chart
      {...picture}
      axes={[0]}
      at={frame.low}
      chosen={chosen ?? cheapest}
      description={`Risk set for ${
        names[0].group
      }. The left and right arrow keys move the allocation that is assessed.`}
      regions={regions}
      marks={marks}
    />
  );
}
