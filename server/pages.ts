// The dashboard and GraphiQL. They hold no data, so they need no token; their policies let them reach only this server.
import { createHash } from "node:crypto";
import { EXAMPLES } from "./examples.ts";

const CONFINED = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const OWN_DATA = "img-src 'self' data: blob:; connect-src 'self'";
const DASHBOARD_POLICY = `${CONFINED}; ${OWN_DATA}; script-src 'self'; style-src 'self'`;

/** For every response that does not state otherwise. */
export const DEFAULT_HEADERS = {
  "content-security-policy": CONFINED,
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "cache-control": "no-store",
};

function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("base64");
}

interface Page {
  readonly body: string | Uint8Array;
  readonly headers: Readonly<Record<string, string>> & { readonly etag: string };
}

function page(body: string | Uint8Array, contentType: string, policy: string): Page {
  const caching = { etag: `W/"${sha256(body)}"`, "cache-control": "no-cache" };
  return { body, headers: { "content-type": contentType, "content-security-policy": policy, ...caching } };
}

function respond(request: Request, { body, headers }: Page): Response {
  if (request.headers.get("if-none-match") === headers.etag) return new Response(null, { status: 304, headers });
  return new Response(body as BodyInit, { headers });
}

// Both are loaded on first use: they are large, and a server that only programs talk to never needs them.
let dashboard: Promise<ReadonlyMap<string, Page>> | undefined;
let explorer: Promise<Page> | undefined;

async function loadDashboardPages(): Promise<ReadonlyMap<string, Page>> {
  const assets = await (await import("../dashboard/assets.ts")).loadDashboard();
  return new Map([...assets].map(([path, { body, contentType }]) => [path, page(body, contentType, DASHBOARD_POLICY)]));
}

async function loadExplorer(): Promise<Page> {
  const { renderGraphiQL } = await import("@graphql-yoga/render-graphiql");
  const html = renderGraphiQL({ title: "Riskset API", defaultTabs: [...EXAMPLES], credentials: "omit" });
  const script = html.slice(html.indexOf("<script>") + "<script>".length, html.lastIndexOf("</script>"));
  // Its editor writes styles as it runs, and starts workers from its own text.
  const editor = "style-src 'unsafe-inline'; font-src data:; worker-src blob:";
  const policy = `${CONFINED}; ${OWN_DATA}; script-src 'sha256-${sha256(script)}'; ${editor}`;
  return page(html, "text/html; charset=utf-8", policy);
}

export async function dashboardFile(request: Request, path: string): Promise<Response | undefined> {
  const file = (await (dashboard ??= loadDashboardPages())).get(path);
  return file && respond(request, file);
}

export async function explorerPage(request: Request): Promise<Response> {
  return respond(request, await (explorer ??= loadExplorer()));
}
