import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { request as httpRequest } from "node:http";
import { Access } from "../../server/access.ts";
import { emptyStorage, launch, serve } from "../support/server.ts";
import { assertRefused, Client } from "../support/server_client.ts";

const TOKEN = "a-token-for-tests";
const FRIEND = "https://tools.example.org";
const CREATE = 'mutation { createNetwork(input: { banks: [{ name: "A" }], liabilities: [] }) { id } }';
const UPGRADE = {
  connection: "upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": "dGhlIHNhbXBsZSBub25jZQ==",
  "sec-websocket-protocol": "graphql-transport-ws",
};

/** Asks the test's own server, with headers that `fetch` would not send. */
function send(api, path, headers = {}, method = "GET", body = undefined) {
  return new Promise((resolve, reject) => {
    const answered = (response) => {
      resolve({ status: response.statusCode, headers: response.headers });
      response.socket?.destroy();
    };
    const options = { method, headers: { ...api.headers, ...headers }, agent: false };
    httpRequest(`${api.origin}${path}`, options, answered).on("upgrade", (response, socket) => {
      answered(response);
      socket.destroy();
    }).on("error", reject).end(body);
  });
}

const statusOf = async (...args) => (await send(...args)).status;

Deno.test("with a token", async (t) => {
  await using api = await serve({ token: TOKEN });
  const { id } = await api.compute({ problem: await api.addCase(), epsilon: 20 });

  await t.step("HTTP, SSE, WebSocket and metrics all need it", async () => {
    for (
      const stranger of [undefined, "wrong", `${TOKEN}x`, TOKEN.slice(0, -1)].map((it) => new Client(api.origin, it))
    ) {
      await assertRefused(stranger.ask("{ __typename }"), "UNAUTHENTICATED", /token/);
      await assertRejects(() => stranger.iterations(id), Error, "401");
      assertEquals(await stranger.iterations(id, 0, "ws").catch(({ code }) => code), 4403);
      assertEquals(await statusOf(stranger, "/metrics"), 401);
      assertEquals(await statusOf(stranger, "/graphql?query={__typename}"), 401);
    }
    assert((await api.iterations(id)).length > 0);
    assertEquals(await api.iterations(id, 0, "ws"), await api.iterations(id));
    assertEquals(await api.metric('riskset_refusals_total{status="401"}'), 16);
    assert(!JSON.stringify(api.logged).includes(TOKEN));
  });

  await t.step("a WebSocket cannot skip the greeting", async () => {
    const socket = new WebSocket(api.url.replace("http", "ws"), "graphql-transport-ws");
    socket.onopen = () => socket.send(JSON.stringify({ id: "1", type: "subscribe", payload: { query: CREATE } }));
    const { code } = await new Promise((resolve) => (socket.onclose = socket.onmessage = resolve));
    assertEquals(code, 4401);
  });

  await t.step("health and the pages, which hold no data, stay open", async () => {
    const stranger = new Client(api.origin);
    for (const path of ["/healthz", "/", "/graphql"]) {
      assertEquals(await statusOf(stranger, path, { accept: "text/html" }), 200);
    }
  });
});

Deno.test("another site gets nothing through a browser", async (t) => {
  await using api = await serve({ allowedOrigins: [FRIEND], allowedHosts: ["Riskset.Example.org"] });
  const json = { "content-type": "application/json" };
  const body = JSON.stringify({ query: CREATE });
  const networks = async () => (await api.ask("{ networks { nodes { id } } }")).nodes;

  await t.step("a foreign origin is refused, on WebSocket too", async () => {
    for (const origin of ["https://other.example.org", "null", `${FRIEND}.example.net`, "http://127.0.0.1:1"]) {
      const { status, headers } = await send(api, "/graphql", { ...json, origin }, "POST", body);
      assertEquals([status, headers["access-control-allow-origin"]], [403, undefined]);
      assertEquals(await statusOf(api, "/graphql", { origin }, "OPTIONS"), 403);
      assertEquals(await statusOf(api, "/graphql", { ...UPGRADE, origin }), 403);
    }
    assertEquals(await statusOf(api, "/graphql?query={__typename}", { "sec-fetch-site": "cross-site" }), 403);
  });

  await t.step("a form or a link cannot mutate", async () => {
    for (
      const type of [
        "application/x-www-form-urlencoded",
        "multipart/form-data",
        "text/plain",
        "text/plain; application/json",
      ]
    ) {
      assertEquals(await statusOf(api, "/graphql", { "content-type": type }, "POST", body), 415);
    }
    assertEquals(await statusOf(api, "/graphql", {}, "POST", body), 415);
    assertEquals(await statusOf(api, `/graphql?${new URLSearchParams({ query: CREATE })}`), 405);
    assertEquals(await networks(), []);
  });

  await t.step("a name that was not allowed is refused, whatever it resolves to", async () => {
    for (const host of ["other.example.org", "localhost.example.org", "127.0.0.1.example.org:80", "192.0.2.1"]) {
      for (const path of ["/", "/graphql?query={__typename}", "/metrics"]) {
        assertEquals(await statusOf(api, path, { host }), 403);
      }
      assertEquals(await statusOf(api, "/healthz", { host }), 200);
    }
    for (const host of ["localhost:1", "[::1]:1", "riskset.example.org"]) {
      assertEquals(await statusOf(api, "/", { host }), 200);
    }
  });

  await t.step("the server's own pages and a listed origin are let in", async () => {
    for (const origin of [api.origin, FRIEND]) {
      const { status, headers } = await send(api, "/graphql", { ...json, origin }, "POST", body);
      assertEquals([status, headers["access-control-allow-origin"]], [200, origin === FRIEND ? FRIEND : undefined]);
      assertEquals(await statusOf(api, "/graphql", { ...UPGRADE, origin }), 101);
    }
    const preflight = await send(api, "/graphql", { origin: FRIEND, "sec-fetch-site": "cross-site" }, "OPTIONS");
    assertEquals(preflight.status, 204);
    assertMatch(preflight.headers["access-control-allow-headers"], /authorization/);
    assertEquals((await networks()).length, 2);
  });

  await t.step("pages run only their own scripts, reach only this server, and cannot be framed", async () => {
    for (const path of ["/", "/graphql"]) {
      const policy = (await send(api, path, { accept: "text/html" })).headers["content-security-policy"].split("; ");
      for (const rule of ["default-src 'none'", "frame-ancestors 'none'", "connect-src 'self'"]) {
        assert(policy.includes(rule));
      }
      assertMatch(policy.find((rule) => rule.startsWith("script-src")), /^script-src '(self|sha256-[^']+)'$/);
    }
    assertEquals(await statusOf(api, "/../deno.json"), 404);
  });
});

Deno.test("settings that would open the server are refused", async () => {
  for (const host of ["0.0.0.0", "::", "192.0.2.1", "127.example.org"]) {
    assertThrows(() => new Access({ host }), Error, "RISKSET_TOKEN");
    new Access({ host, token: TOKEN });
  }
  assertThrows(() => new Access({ host: "::1", token: "" }), Error, "RISKSET_TOKEN is empty");
  for (const origin of ["*", "https://*.example.org", "example.org", `${FRIEND}/page`]) {
    assertThrows(() => new Access({ host: "localhost", allowedOrigins: [origin] }), Error, "not an origin");
  }
  await using store = await emptyStorage();
  await assertRejects(() => serve({ ...store, computes: false }), Error, "--database");
  await using process = await launch(["serve", "--port", "0", "--limit", "bank=3", ...store.flags]);
  assertEquals((await process.ended).code, 2);
  assertMatch(process.stderr, /"bank=3".*banks, links/s);
});
