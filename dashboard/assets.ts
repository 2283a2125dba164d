// The files of the dashboard. The script and the style sheet are built from `client/` by `deno task build:dashboard`.
import script from "./built/dashboard.js" with { type: "text" };
import styles from "./built/dashboard.css" with { type: "text" };
import icon from "./icon.svg" with { type: "text" };
import page from "./index.html" with { type: "text" };

export interface Asset {
  readonly contentType: string;
  readonly body: Uint8Array | string;
}

/** The dashboard's files by URL path. They hold no data, so they may be served without a token. */
export function loadDashboard(): Promise<ReadonlyMap<string, Asset>> {
  return Promise.resolve(
    new Map([
      ["/", { contentType: "text/html; charset=utf-8", body: page }],
      ["/dashboard.js", { contentType: "text/javascript; charset=utf-8", body: script }],
      ["/dashboard.css", { contentType: "text/css; charset=utf-8", body: styles }],
      ["/icon.svg", { contentType: "image/svg+xml", body: icon }],
    ]),
  );
}
