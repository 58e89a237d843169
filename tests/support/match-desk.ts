import assert from "node:assert/strict";
import { matchHostPort, type NewMatch, routersPort } from "../../contracts/matches.ts";
import { definePlugin, defineRoute, handle, z } from "../../mod.ts";
import { eventually } from "./eventually.ts";
import { httpTo, type Reply, type Send } from "./http.ts";
import { probeRouters } from "./probe-routers.ts";
import { inCheckout } from "./process.ts";
import { startTestServer, type TestServer, type TestServerOptions } from "./server.ts";

const callHost = defineRoute({
  kind: "internal",
  method: "POST",
  path: "/api/v1/internal/match-desk/{call}",
  summary: "Call the match host's port with these arguments",
  body: z.array(z.unknown()),
  reply: z.unknown(),
});

/** Offers the match host's port over HTTP, so that a test can make any match in any process, and the probe routers. */
const desk = definePlugin({
  name: "match-desk",
  needs: { host: matchHostPort, routers: routersPort },
  setup: ({ ports: { host, routers } }) => ({
    routers: probeRouters,
    routes: [handle(callHost, async ({ params, body }) => {
      const match = body[0] as NewMatch;
      if (params.call === "create") {
        match.config = await routers.find(match.router, match.major)?.parseConfig(match.config);
      }
      return await Reflect.apply(host[params.call as "create"], host, body) ?? null;
    })],
  }),
});
export default desk;

/** The game service with the desk, in the test's process. Its public listener trusts `X-User-ID`. */
export function startDesk(store: { url: string }, options: TestServerOptions = {}): Promise<TestServer> {
  return startTestServer(store, { services: ["game"], ...options, plugins: [desk, ...options.plugins ?? []] });
}

/** The environment that adds the desk to a real process. */
export const DESK_ENV = { ORRERY_PLUGINS: inCheckout("tests/support/match-desk.ts") };

/** A server with the desk. Users are named by their ids, unless `as` says how to reach it as one. */
interface DeskServer {
  publicUrl: string;
  internal: Send;
  as?(user: string): Send;
}

/** One match, as a test drives it. */
export class DeskMatch {
  readonly id: string;
  readonly #server: DeskServer;

  constructor(server: DeskServer, id: string) {
    this.#server = server;
    this.id = id;
  }

  /** Sends `"POST /input"` to the match's player routes. */
  as(user: string): Send {
    const send = this.#server.as?.(user) ?? httpTo(this.#server.publicUrl, { "x-user-id": user });
    return (request, ...rest) => send(request.replace(/ |$/, ` /api/v1/matches/${this.id}`), ...rest);
  }

  /** Sends `"POST /pause"` to the match's operator routes. */
  operator: Send = (request, ...rest) =>
    this.#server.internal(request.replace(/ |$/, ` /api/v1/internal/matches/${this.id}`), ...rest);

  /** Calls the host's port with the match's id and `args`. */
  port(call: string, ...args: unknown[]): Promise<Reply> {
    return this.#server.internal(`POST /api/v1/internal/match-desk/${call}`, [this.id, ...args]);
  }

  say(user: string, say = "hello", more = {}): Promise<Reply> {
    return this.as(user)("POST /input", { move: { say }, ...more });
  }

  async read(user: string): Promise<Reply["body"]> {
    return (await this.as(user)("GET")).body;
  }

  /** Waits until the operator's view of the match has these members, and gives all of it. */
  reaches(expected: object): Promise<Reply["body"]> {
    return eventually(async () => {
      const { body } = await this.operator("GET");
      assert.partialDeepStrictEqual(body, expected);
      return body;
    });
  }
}

/** Creates a private match on a ten-minute clock, of `ann` and `bob` at 100 each unless `players` names others. */
export async function newMatch(
  server: DeskServer,
  router: string,
  { players = ["ann", "bob"], ...more }: Partial<Omit<NewMatch, "players">> & { players?: string[] } = {},
): Promise<DeskMatch> {
  const seats = players.map((player) => ({ player, amount: 100 }));
  const match = {
    match_id: crypto.randomUUID(),
    router,
    players: seats,
    clock: { turn_ms: 600_000 },
    visibility: "private",
  };
  const { status, body } = await server.internal("POST /api/v1/internal/match-desk/create", [{ ...match, ...more }]);
  assert.equal(status, 200, JSON.stringify(body));
  return new DeskMatch(server, body.match_id);
}

/** The entries of a stream that speak of a match. */
export async function entriesAbout(server: TestServer, stream: string, { id }: DeskMatch): Promise<Reply["body"][]> {
  return (await server.entries(stream)).filter((fields) => JSON.stringify(fields).includes(id));
}

/** Who was told what of a match, as `"match.started ann"`, sorted. */
export async function toldOf(server: TestServer, match: DeskMatch): Promise<string[]> {
  const intents = await entriesAbout(server, "notification:intents", match);
  return intents.map((intent) =>
    `${intent.notification_type} ${JSON.parse(intent.recipient_user_ids_json ?? '"admins"')}`
  )
    .sort();
}
