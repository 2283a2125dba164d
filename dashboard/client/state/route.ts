// The page's address. All of it is in the fragment, so the server serves one page and any view can be linked to.
import { signal } from "@preact/signals";

export type Route =
  | { readonly view: "welcome" | "history" | "unknown" }
  | { readonly view: "data"; readonly networkId?: string }
  | { readonly view: "new" | "sweep"; readonly id: string }
  | { readonly view: "run"; readonly id: string; readonly autoplay?: boolean }
  | { readonly view: "compare"; readonly ids: readonly string[] };

export function hrefOf(route: Route): string {
  if (route.view === "welcome") return "#/";
  const ids = "ids" in route ? route.ids : "id" in route ? [route.id] : "networkId" in route ? [route.networkId] : [];
  return ["#", route.view, ...ids.flatMap((id) => id ? [encodeURIComponent(id)] : [])].join("/");
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

export function routeOf(hash: string): Route {
  const [view, ...ids] = hash.replace(/^#/, "").split("/").filter((part) => part !== "").map(decoded);
  if (view === undefined) return { view: "welcome" };
  if (view === "history") return { view };
  if (view === "data") return { view, networkId: ids[0] };
  if (view === "compare" && ids.length > 0) return { view, ids };
  if ((view === "run" || view === "new" || view === "sweep") && ids.length === 1) return { view, id: ids[0] };
  return { view: "unknown" };
}

/** `visit` counts navigations, so that going to the same address again starts its view afresh. */
export const current = signal<{ readonly route: Route; readonly visit: number }>({
  route: { view: "welcome" },
  visit: 0,
});

function show(route: Route): void {
  current.value = { route, visit: current.value.visit + 1 };
  scrollTo(0, 0);
}

export function followAddress(): void {
  addEventListener("hashchange", () => show(routeOf(location.hash)));
  show(routeOf(location.hash));
}

export function navigate(route: Route): void {
  history.pushState(null, "", hrefOf(route));
  show(route);
}

/** Changes the address without leaving the view. */
export function readdress(route: Route, how: "pushState" | "replaceState"): void {
  history[how](null, "", hrefOf(route));
}
