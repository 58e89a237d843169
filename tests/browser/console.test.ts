import assert from "node:assert/strict";
import { z } from "zod";
import { defineNotificationTypes } from "../../plugins/kit/notification-types.ts";
import { eventually } from "../support/eventually.ts";
import { seat, signIn } from "../support/players.ts";
import { ADMIN, answer, button, fill, heading, link, row, sees, testInBrowser } from "./app.ts";

testInBrowser("an admin resends a mail, and the audit log says so", async (visitors, server) => {
  const to = ["ada@example.test"];
  const payload = { to, cc: [], bcc: [], reply_to: [], attachments: [], subject: "Welcome", text_body: "Sit down." };
  await server.append("mail:delivery_commands", {
    delivery_id: "1-0/email:user:ada",
    source: "notification",
    payload_mode: "rendered",
    idempotency_key: "welcome",
    requested_at_ms: "1",
    payload_json: JSON.stringify(payload),
  });
  const page = await visitors.signIn(ADMIN, "/#/console/mail");
  await fill(page, { Recipient: to[0] });
  await row(page, to[0]).getByRole("link").click();
  await sees(page, "Sit down.");
  await answer(button(page, "Resend"));
  await link(page, "the original").waitFor();
  await eventually(async () => {
    const { items } = (await server.internal("GET /api/v1/internal/deliveries?source=operator_resend")).body;
    assert.deepEqual(items.map(({ to, status }) => ({ to, status })), [{ to, status: "sent" }]);
  });
  await link(page, "Audit log").click();
  await row(page, /POST .*resend.*200/).waitFor();
});

testInBrowser(
  "an admin changes a user's plan, sanctions, tokens and sessions; nobody else may",
  async (visitors, server) => {
    const [page, ada] = await Promise.all(
      [ADMIN, "ada@example.test"].map((email) => visitors.signIn(email, "/#/console")),
    );
    await sees(ada, "The console is for this server's admins.");
    assert.equal(await link(ada, "Console").count(), 0);

    const Reason = "ticket 7";
    await answer(button(page, "Close registration"));
    await answer(button(page, "Open registration"));
    await answer(button(page, "Block an address"), { "E-mail address": "spam@example.test", Reason });
    const blocked = await server.internal("POST /api/v1/internal/user-resolutions/by-email", {
      email: "spam@example.test",
    });
    assert.equal(blocked.body.kind, "blocked");
    await answer(button(page, "Find"), { "E-mail address, user name or id": "ada@example.test" });
    await answer(button(page, "Grant a plan"), { Plan: "Paid yearly", Ends: "2999-01-02T03:04", Reason });
    await sees(page, "Paid yearly, until 2 Jan 2999, 03:04");
    await answer(button(page, "Extend the plan"), { Ends: "3000-01-02T03:04", Reason });
    await sees(page, "until 2 Jan 3000");
    await answer(button(page, "Revoke the plan"), { Reason });
    await answer(button(page, "Grant tokens"), { Amount: "-250", Reason });
    await row(page, /ticket 7.*−250750/).waitFor();
    await answer(button(page, "Set a limit"), { Value: "1", Reason });
    await answer(button(page, "Apply a sanction"), { Sanction: "May not change their profile", Reason });

    await ada.goto("/#/account");
    await fill(ada, { "Display name": "Ada" });
    await button(ada, "Save").click();
    await ada.getByRole("alert").waitFor();
    await answer(button(row(page, "Profile update block"), "Lift"), { Reason });
    await button(ada, "Save").click();
    await link(ada, "Account: Ada").waitFor();

    await answer(button(page, "Sign out everywhere"), { Reason });
    await heading(ada, "Sign in").waitFor();
    await answer(button(page, "Delete the account"), { Reason });
    await row(page, ADMIN).waitFor();
    assert.equal(await row(page, "ada@example.test").count(), 0);
    await link(page, "Token audit").click();
    await sees(page, "Balanced");
  },
);

testInBrowser("an admin opens a room, runs, voids and restores its match, and closes it", async (visitors, server) => {
  const page = await visitors.signIn(ADMIN, "/#/console/rooms");
  const clock = { Clock: "Time limit", "Milliseconds a turn": "3600000" };
  await answer(button(page, "New room"), { Name: "Arena", Id: "arena", Game: "Planet-wars", ...clock });
  await row(page, /Arena.*1 h a turn/).waitFor();
  using ada = await signIn(server);
  using bo = await signIn(server);
  const [match] = await seat([ada, bo], "arena", 40);

  await link(page.getByRole("navigation", { name: "Console" }), "Matches").click();
  await link(page, "Planet-wars").click();
  await button(page, "Pause").click();
  await match.until(({ status }) => status === "paused");
  await button(page, "Resume").click();
  await answer(button(page, "Force the turn"));
  await match.until(({ turn }) => turn === 2);
  await answer(button(page, "Change the clock"), { "Milliseconds a turn": "7200000" });
  await sees(page, "2 h a turn");

  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Save a snapshot").click()]);
  const { steps } = JSON.parse(await Deno.readTextFile(await download.path()));
  assert.deepEqual(steps.map(({ kind }) => kind), ["start", "turn"]);

  await answer(button(page, "Void"));
  await eventually(async () => assert.deepEqual(await ada.wallet(), { balance: 1000, held: 0 }));
  await answer(button(page, "Restore a copy"), { Turn: "1" });
  await sees(page, "play money");

  await link(page, "Rooms").click();
  await answer(button(row(page, "Arena"), "Close"));
  await row(page, "Arena").waitFor({ state: "detached" });
});

let hasInk = false;
const gong = defineNotificationTypes({
  "gong.struck": {
    producer: "gong",
    channels: { user: ["push"] },
    payload: z.object({}),
    push: { fields: [], encode: () => hasInk ? Uint8Array.of(1) : assert.fail("out of ink") },
  },
});

testInBrowser(
  "an admin retries, discards and replays dead letters, and clears a geo review",
  async (visitors, server) => {
    using ada = await signIn(server);
    const intent = { type: "gong.struck", to: [ada.userId], key: "noon", occurredAtMs: 1, payload: {} };
    await server.store.transact("gong", (tx) => gong.notify(tx, intent));
    await server.append("geo:observations", { user_id: ada.userId, country: "Atlantis" });
    for (const [at, country] of ["NO", "NO", "NO", "NO", "NO", "NZ", "NZ", "NZ"].entries()) {
      await server.append("geo:observations", {
        user_id: ada.userId,
        country,
        observed_at_ms: `${Date.now() - 99 + at}`,
      });
    }
    await eventually(async () => {
      for (const list of ["geo/profiles?review=true", "streams/dead-letters", "notifications/dead-letters"]) {
        assert.equal((await server.internal(`GET /api/v1/internal/${list}`)).body.items.length, 1);
      }
    });
    const page = await visitors.signIn(ADMIN, "/#/console/dead-letters");
    await button(page, "Retry").click();
    await sees(page, "It failed again");
    await button(page, "Inspect").click();
    await sees(page.getByRole("dialog"), "Atlantis");
    await page.keyboard.press("Escape");
    await answer(button(page, "Discard"));
    await sees(page, "No entry was set aside.");
    hasInk = true;
    await button(row(page, "out of ink"), "Replay").click();
    await eventually(async () => {
      assert.ok((await server.entries("gateway:client-events")).some(({ event_type }) => event_type === "gong.struck"));
    });

    await page.goto("/#/console/geo");
    await answer(button(page, "Declare a country"));
    await row(page, "NONZNZ").waitFor();
    await button(page, "Clear the flag").click();
    await sees(page, "No account needs a review.");
  },
  {
    env: { NOTIFICATION_PUSH_RETRY_MAX_ATTEMPTS: "1" },
    plugins: [{ name: "gong", setup: ({ host }) => gong.register(host) }],
  },
);
