import assert from "node:assert/strict";
import type { PushedEvent } from "../../contracts/client/mod.ts";
import type { DeliverySummary } from "../../contracts/mail.ts";
import { plan } from "../../plugins/games/frontier/bot.ts";
import type frontier from "../../plugins/games/frontier/router.ts";
import { playCampaignDemo } from "../../services/cli/demo-campaign.ts";
import { startThrowaway } from "../../services/cli/throwaway.ts";
import { TestClock } from "../support/clock.ts";
import { eventually } from "../support/eventually.ts";
import { ok, outcome } from "../support/http.ts";
import { drained } from "../support/intents.ts";
import { gameSettings, HOUR } from "../support/lobby-desk.ts";
import { type Player, signInByMail } from "../support/players.ts";
import { startTestServer } from "../support/server.ts";
import { TestSmtp } from "../support/smtp.ts";
import { testOnBothStores } from "../support/stores.ts";

const LAST_TURN = 8;

/** Enrolls two players in each kind of game, and gives the game's id. `manage` sends a request as its manager. */
const enrollments = {
  async public(admin: Player, [ada, bob]: Player[], settings: object) {
    const manage = (request: string, body?: object) => admin.http(request.replace(" ", " /api/v1/admin/lobby"), body);
    const { game_id } = await ok(manage("POST /games", { ...settings, game_type: "public" }));
    await ok(manage(`POST /games/${game_id}/open-enrollment`));
    for (const [player, race_name] of [[ada, "Vela"], [bob, "Orin"]] as const) {
      const { application_id } = await ok(
        player.http(`POST /api/v1/lobby/games/${game_id}/applications`, { race_name }),
      );
      await ok(manage(`POST /games/${game_id}/applications/${application_id}/approve`));
    }
    return { game_id, manage, welcome: "lobby.membership.approved" };
  },
  async private(owner: Player, [ada, bob]: Player[], settings: object) {
    const manage = (request: string, body?: object) => owner.http(request.replace(" ", " /api/v1/lobby"), body);
    const { game_id } = await ok(manage("POST /games", { ...settings, game_type: "private" }));
    await ok(manage(`POST /games/${game_id}/open-enrollment`));
    for (const [player, race_name] of [[ada, "Vela"], [bob, "Orin"]] as const) {
      const { invite_id } = await ok(manage(`POST /games/${game_id}/invites`, { invitee_user_id: player.userId }));
      await ok(player.http(`POST /api/v1/lobby/games/${game_id}/invites/${invite_id}/redeem`, { race_name }));
    }
    return { game_id, manage, welcome: "lobby.invite.created" };
  },
};

for (const [type, enroll] of Object.entries(enrollments)) {
  testOnBothStores(`a ${type} campaign runs from enrollment to a registered race name`, async (store) => {
    // Early in an hour, so that no turn comes before the test moves the clock.
    const clock = new TestClock();
    const toNextHour = () => clock.advance(HOUR - clock.now() % HOUR);
    toNextHour();
    await using smtp = await TestSmtp.start();
    await using server = await startTestServer(store, {
      clock,
      env: { ...smtp.env, USERSERVICE_DEFAULT_PLAN: "paid_lifetime", GATEWAY_TOKEN_TTL: "24h" },
    });
    using manager = await signInByMail(server, smtp, type === "public" ? "admin@example.test" : "owner@example.test");
    using ada = await signInByMail(server, smtp, "ada@example.test");
    using bob = await signInByMail(server, smtp, "bob@example.test");
    const pushed: PushedEvent[] = [];
    ada.on("event", (event) => pushed.push(event));
    const hears = (type: string, data: object = {}) =>
      eventually(() => assert.partialDeepStrictEqual(pushed.findLast((event) => event.type === type)?.data, data));
    await ada.connect();

    const settings = gameSettings({ turn_schedule: "0 * * * *", router_config: { planets: 60, last_turn: LAST_TURN } });
    const { game_id, manage, welcome } = await enroll(manager, [ada, bob], settings);
    const command = (name: string) => ok(manage(`POST /games/${game_id}/${name}`));
    const gameShows = (fields: object) =>
      eventually(async () =>
        assert.partialDeepStrictEqual(await ok(ada.http(`GET /api/v1/lobby/games/${game_id}`)), fields)
      );
    const match = ada.match<typeof frontier>(game_id);
    const matchIs = (status: string) => eventually(async () => assert.equal((await match.read()).status, status));
    await hears(welcome, { game_id });
    await command("ready-to-start");
    await command("start");
    await gameShows({ status: "running", runtime_status: "running", current_turn: 0 });

    const deliveries = async (): Promise<DeliverySummary[]> =>
      (await ok(server.internal("GET /api/v1/internal/deliveries?source=notification&page_size=200"))).items;
    /** A jump of the clock would time out a mail that is on its way. */
    async function mailGoesOut(): Promise<void> {
      await drained(server, "notification:intents", "mail:delivery_commands");
      await eventually(async () =>
        assert.deepEqual((await deliveries()).filter(({ status }) => status !== "sent"), [])
      );
    }

    // Only Ada sends orders, so only her race settles a second planet.
    async function playTurn(turn: number): Promise<void> {
      const { view, deadline_ms = 0 } = await match.read();
      await ok(ada.http(`POST /api/v1/matches/${game_id}/input`, { move: { orders: plan(view) } }));
      await mailGoesOut();
      clock.advance(deadline_ms - clock.now());
      await gameShows({ current_turn: turn });
    }
    await playTurn(1);
    await hears("game.turn.ready", { game_id, turn_number: 1 });

    await command("pause");
    await matchIs("paused");
    await mailGoesOut();
    toNextHour();
    assert.equal(
      outcome(await ada.http(`POST /api/v1/matches/${game_id}/input`, { move: { orders: [] } })),
      "409 conflict",
    );
    await command("resume");
    await matchIs("active");
    await gameShows({ status: "running", current_turn: 1 });

    for (let turn = 2; turn <= LAST_TURN; turn++) await playTurn(turn);
    await gameShows({ status: "finished", runtime_status: "finished" });
    const body = { race_name: "Vela", source_game_id: game_id };
    await ada.call("POST /api/v1/lobby/race-names/register", { body });
    assert.equal((await ada.call("GET /api/v1/lobby/my/race-names")).registered[0].race_name, "Vela");
    assert.deepEqual(await bob.call("GET /api/v1/lobby/my/race-names"), {
      registered: [],
      pending: [],
      reservations: [],
    });

    await mailGoesOut();
    const mails = await deliveries();
    const sentTo = ({ email }: Player) =>
      mails.filter(({ to }) => to[0] === email).map(({ template_id }) => template_id);
    const played = [welcome, ...Array(LAST_TURN - 1).fill("game.turn.ready"), "game.finished"];
    const earned = ["lobby.race_name.registration_eligible", "lobby.race_name.registered"];
    assert.deepEqual(sentTo(ada).sort(), [...played, ...earned].sort());
    assert.deepEqual(sentTo(bob).sort(), [...played, "lobby.race_name.registration_denied"].sort());
    const received = smtp.mails.filter(({ recipients }) => recipients[0] === ada.email);
    assert.equal(received.filter(({ text }) => /Andromeda|Vela/.test(text)).length, played.length + earned.length);
    assert.deepEqual((await ok(server.internal("GET /api/v1/internal/streams/dead-letters"))).items, []);
  });
}

Deno.test("the demo plays a campaign from enrollment to a registered race name", async () => {
  await using server = await startThrowaway();
  const lines: string[] = [];
  await playCampaignDemo(server, (line) => lines.push(line));
  assert.match(lines.join("\n"), /redeems an invite.*is won by.*registers the race name/s);
});
