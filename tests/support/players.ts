import assert from "node:assert/strict";
import { Client, type ClientOptions, type MatchHandle } from "../../contracts/client/mod.ts";
import type { Router } from "../../contracts/router.ts";
import { normalizeEmail } from "../../contracts/values.ts";
import { httpTo, type Send } from "./http.ts";
import type { ReceivedMail, TestSmtp } from "./smtp.ts";

/** A server with the gateway, whose mail is in `console` or `stub` mode. */
export interface Reachable {
  publicUrl: string;
  internal: Send;
}

/** A signed-in client. Dispose of one that has used its socket, or it goes on reconnecting. */
export type Player = Client & {
  readonly userId: string;
  readonly sessionId: string;
  readonly email: string;
  /** Plain HTTP with this player's token, for a test that looks at statuses, or sends what the types forbid. */
  readonly http: Send;
};

/** The code that was mailed for a challenge. */
export async function mailedCode({ internal }: Pick<Reachable, "internal">, challengeId: string): Promise<string> {
  const listed = await internal(`GET /api/v1/internal/deliveries?idempotency_key=${encodeURIComponent(challengeId)}`);
  assert.equal(listed.body.items?.length, 1, `no login mail was stored: ${JSON.stringify(listed.body)}`);
  const id = encodeURIComponent(listed.body.items[0].delivery_id);
  return (await internal(`GET /api/v1/internal/deliveries/${id}`)).body.template_variables.code;
}

/** The code in a login mail. */
export const codeIn = ({ text }: ReceivedMail): string => /\b\d{6,10}\b/.exec(text)?.[0] ?? assert.fail(text);

async function signInWith(
  client: Client,
  email: string,
  codeOf: (challengeId: string) => Promise<string>,
): Promise<Player> {
  const challengeId = await client.sendCode(email);
  await client.confirmCode(challengeId, await codeOf(challengeId), "UTC");
  const http: Send = async (request, body, headers) =>
    await httpTo(client.url, { authorization: `Bearer ${await client.token()}` })(request, body, headers);
  return Object.assign(client, { email, http }) as Player;
}

/** Signs a new device in, as a player would. The address is a new one unless given; `admin@example.test` is an admin. */
export function signIn(
  server: Reachable,
  email = `player-${crypto.randomUUID()}@example.test`,
  options: Partial<ClientOptions> = {},
): Promise<Player> {
  const client = new Client({ url: server.publicUrl, ...options });
  return signInWith(client, email, (challengeId) => mailedCode(server, challengeId));
}

/** As `signIn`, with the code in the first mail that `smtp` gets for the address. */
export function signInByMail({ publicUrl }: Reachable, smtp: TestSmtp, email: string): Promise<Player> {
  const code = async () => codeIn(await smtp.mailTo(normalizeEmail(email) ?? email));
  return signInWith(new Client({ url: publicUrl }), email, code);
}

/** Has players join a room in this order, and gives each one's handle on the match that they fill. */
export async function seat<R = Router>(players: Client[], roomId: string, amount: number): Promise<MatchHandle<R>[]> {
  let ticket;
  for (const player of players) ticket = await player.join(roomId, amount);
  const { status, match_id = "" } = ticket ?? {};
  assert.equal(status, "matched");
  return players.map((player) => player.match<R>(match_id));
}
