import assert from "node:assert/strict";
import type { Router } from "../../contracts/router.ts";
import { userDesk } from "./accounts.ts";
import { eventually } from "./eventually.ts";
import { ok, type Send } from "./http.ts";
import { newRecipient } from "./intents.ts";
import party from "./party-router.ts";
import { startTestServer, type TestServerOptions } from "./server.ts";

/** One user's calls to rooms, matches and the wallet. */
export function gambler(id: string, send: Send) {
  return {
    id,
    send,
    join: (room: string, amount: number, request_id?: string) =>
      send(`POST /api/v1/rooms/${room}/queue`, { amount, request_id }),
    leave: (room: string) => send(`DELETE /api/v1/rooms/${room}/queue`),
    ticket: (room: string) => ok(send(`GET /api/v1/rooms/${room}/queue`)),
    match: (match: string) => ok(send(`GET /api/v1/matches/${match}`)),
    /** Ends a party match, as its first seat. */
    award: (match: string, winner: number) => ok(send(`POST /api/v1/matches/${match}/input`, { move: { winner } })),
    wallet: () => ok(send("GET /api/v1/wallet")),
    /** Waits until the wallet is so. */
    comesTo: (balance: number, held = 0) =>
      eventually(async () => assert.deepEqual(await ok(send("GET /api/v1/wallet")), { balance, held })),
    /** Each ledger entry as `kind amount`, oldest first. */
    ledger: async (): Promise<string[]> =>
      (await ok(send("GET /api/v1/wallet/ledger?page_size=200"))).items
        .map(({ kind, amount }: { kind: string; amount: number }) => `${kind} ${amount}`).reverse(),
  };
}
export type Gambler = ReturnType<typeof gambler>;

/** Has players join in this order with one stake, and gives the id of the match that they fill. */
export async function fill(room: string, amount: number, ...players: Gambler[]): Promise<string> {
  let ticket;
  for (const player of players) ticket = await ok(player.join(room, amount));
  assert.equal(ticket.status, "matched");
  return ticket.match_id;
}

/** What an operator does with rooms and wallets. */
export function operator({ internal }: { internal: Send }) {
  return {
    /** Opens a public room of the party game, and gives its id. */
    room: async (config: object = {}, more: object = {}): Promise<string> =>
      (await ok(internal("POST /api/v1/internal/rooms", { name: "Party", router: "party", config, ...more }))).room_id,
    /** Checks that tokens are conserved, and gives the audit. */
    async audit(): Promise<{ minted: number; balances: number; held: number }> {
      const audit = await ok(internal("GET /api/v1/internal/wallets/audit"));
      assert.equal(audit.minted, audit.balances + audit.held, JSON.stringify(audit));
      return audit;
    },
    command: ({ id }: { id: string }, action: string, body?: object) =>
      ok(userDesk({ internal }).command(id, action, body)),
  };
}

/** The body of `sanctions/apply`. */
export const sanction = (sanction_code: string) => ({
  sanction_code,
  scope: "all",
  applied_at: new Date().toISOString(),
});

/** The game and user services, with the party game unless other routers are given. */
export async function startEconomy(store: { url: string }, options: TestServerOptions = {}) {
  const server = await startTestServer(store, { services: ["game", "user"], routers: [party as Router], ...options });
  const player = async (): Promise<Gambler> => {
    const id = await newRecipient(server, crypto.randomUUID());
    return gambler(id, server.as(id));
  };
  return {
    ...server,
    ...operator(server),
    players: (count: number) => Promise.all(Array.from({ length: count }, player)),
    /** The same user, calling this node. */
    here: ({ id }: Gambler) => gambler(id, server.as(id)),
  };
}
