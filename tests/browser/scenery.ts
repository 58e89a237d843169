import assert from "node:assert/strict";
import { ok } from "../support/http.ts";
import { eventually } from "../support/eventually.ts";
import { type Player, seat, signIn } from "../support/players.ts";
import type { TestServer } from "../support/server.ts";
import { ADMIN } from "./app.ts";

const GAME = "POST /api/v1/lobby/games/{game_id}";

async function playCampaign(admin: Player, members: Player[], game_name: string): Promise<string> {
  const { game_id } = await admin.admin("POST /api/v1/lobby/games", {
    body: {
      game_type: "public",
      game_name,
      description: game_name,
      min_players: 2,
      max_players: 4,
      start_gap_hours: 0,
      start_gap_players: 0,
      enrollment_ends_at: Math.floor(Date.now() / 1000) + 86_400,
      turn_schedule: "0 18 * * *",
      target_engine_version: "1.0.0",
    },
  });
  const params = { game_id };
  await admin.admin(`${GAME}/open-enrollment`, { params });
  for (const [at, member] of members.entries()) {
    const { application_id } = await member.call(`${GAME}/applications`, {
      params,
      body: { race_name: ["Vega", "Rigel"][at] },
    });
    await admin.admin(`${GAME}/applications/{application_id}/approve`, { params: { game_id, application_id } });
  }
  await admin.admin(`${GAME}/ready-to-start`, { params });
  await admin.admin(`${GAME}/start`, { params });
  await eventually(async () => {
    assert.equal((await admin.call("GET /api/v1/lobby/games/{game_id}", { params })).status, "running");
  });
  await admin.admin("POST /api/v1/internal/matches/{match_id}/force-next-turn", { params: { match_id: game_id } });
  const body = { recipient_user_id: admin.userId, subject: game_name, body: game_name };
  await members[1].call("POST /api/v1/games/{game_id}/mail/messages", { params, body });
  return game_id;
}

/** Fills a server with an admin's doings, with `text` wherever a user may write, and gives every screen's address. */
export async function setScene(server: TestServer, text: string): Promise<Record<string, string>> {
  using admin = await signIn(server, ADMIN);
  using rival = await signIn(server);
  await rival.call("POST /api/v1/account/profile", { body: { display_name: text } });
  await admin.call("POST /api/v1/account/profile", { body: { display_name: text } });

  const ended = await seat([admin, rival], "tic-tac-toe", 100);
  for (const [turn, at] of [0, 3, 1, 4, 2].entries()) {
    await ended[turn % 2].move({ x: at % 3, y: Math.floor(at / 3) }, { note: text });
  }
  const [live] = await seat([rival, admin], "tic-tac-toe", 100);
  await live.move({ x: 1, y: 1 });
  const room = await admin.call("POST /api/v1/rooms", { body: { name: text, router: "tic-tac-toe", stake: 100 } });
  await admin.join(room.room_id, 100);
  const campaign = await playCampaign(admin, [admin, rival], text);
  const { items: [mail] } = await ok(server.internal("GET /api/v1/internal/deliveries"));

  return {
    rooms: "/",
    room: "/rooms/tic-tac-toe",
    queue: `/rooms/${room.room_id}`,
    matches: "/matches",
    match: `/matches/${live.id}`,
    result: `/matches/${ended[0].id}`,
    map: `/matches/${campaign}`,
    replay: `/replays/${ended[0].id}`,
    log: "/replays",
    campaigns: "/campaigns",
    "my-campaigns": "/campaigns/mine",
    "race-names": "/campaigns/names",
    campaign: `/campaigns/${campaign}`,
    diplomail: `/campaigns/${campaign}/mail`,
    leaderboard: "/leaderboards/tic-tac-toe",
    wallet: "/wallet",
    inbox: "/inbox",
    preferences: "/inbox/preferences",
    account: "/account",
    "console-user": `/console/users/${rival.userId}`,
    "console-match": `/console/matches/${live.id}`,
    "console-campaign": `/console/campaigns/${campaign}`,
    "console-diplomail": `/console/campaigns/${campaign}/mail`,
    "console-delivery": `/console/mail/${encodeURIComponent(mail.delivery_id)}`,
    ...Object.fromEntries(
      ["users", "rooms", "matches", "campaigns", "mail", "dead-letters", "streams", "geo", "tokens", "audit"]
        .map((name) => [`console-${name}`, `/console/${name}`]),
    ),
  };
}
