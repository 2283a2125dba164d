// What a figure of risk sets is drawn from.

export type Point = readonly number[];

export interface FigureSet {
  /** Its entry in the legend. */
  readonly label?: string | null;
  readonly inner: readonly Point[];
  readonly outer: readonly Point[];
  /** Lets the axes leave out inner points that lie far beyond the frontier's ends. */
  readonly gap?: number | null;
}

export interface Mark {
  readonly label: string;
  readonly point: Point;
}

export interface RiskSetFigure {
  readonly groupNames: readonly string[];
  /** One is drawn as three regions, and several as boundaries, coloured in this order. */
  readonly sets: readonly FigureSet[];
  readonly title?: string | null;
  readonly subtitle?: string | null;
  readonly legendTitle?: string | null;
  /** PERCENT shows 0.05 as 5%, for capital that is a share of assets. */
  readonly unit?: "AMOUNT" | "PERCENT" | null;
  /** Allocations to point out, such as the cheapest. */
  readonly marks?: readonly Mark[] | null;
}

/** A rectangle of the page. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Markup, and the height that it takes up. */
export interface Drawing {
  readonly markup: string;
  readonly height: number;
}
