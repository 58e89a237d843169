import assert from "node:assert/strict";
import frontier from "../../plugins/games/frontier/router.ts";
import { ADMIN, answer, button, fill, heading, link, row, sees, testInBrowser, toasts } from "./app.ts";

/** So that no turn resolves but the one that a test forces. */
const LEAP_DAY = { "Turns resolve": "0 0 29 2 *" };

testInBrowser("a public campaign goes from application to its end, and a race name", async (visitors, server) => {
  const [admin, ada, bo] = await Promise.all(
    [ADMIN, "ada@example.test", "bo@example.test"].map((email) => visitors.signIn(email)),
  );
  await link(admin, "Console").click();
  await link(admin.getByRole("navigation", { name: "Console" }), "Campaigns").click();
  await button(admin, "New campaign").click();
  await admin.getByLabel("Change the game's settings").check();
  await fill(admin, { Name: "The Long Dark", "Fewest players": "5", "Last turn": "2", ...LEAP_DAY });
  await button(admin, "Create").click();
  await sees(admin, "“Fewest players” must not exceed “Most players”.");
  await fill(admin, { "Fewest players": "2" });
  await button(admin, "Create").click();
  await button(admin, "Open enrollment").click();
  await sees(admin, "Enrollment open");

  for (const [page, name] of [[ada, "Vegans"], [bo, "Rigel"]]) {
    await link(page, "Campaigns").click();
    await link(page, "The Long Dark").click();
    await answer(button(page, "Apply"), { "Race name": name });
    await sees(page, "awaits an admin's answer");
  }
  for (const [page, name] of [[ada, "Vegans"], [bo, "Rigel"]]) {
    await button(row(admin, name), "Approve").click();
    await row(page, name).waitFor();
  }
  await button(admin, "Close enrollment").click();
  await button(admin, "Start").click();

  await link(ada, "Go to the match").click();
  await heading(ada, "Your turn").waitFor();
  await sees(ada.getByRole("list", { name: "Players" }), "Rigel");
  const [campaign] = (await server.internal("GET /api/v1/lobby/games")).body.items;
  assert.equal(campaign.target_engine_version, frontier.version);
  await button(ada, "Colonise").click();
  await ada.getByLabel("Destination").selectOption("2");
  await button(ada, "Add order").click();
  await ada.reload();
  await sees(ada, "not sent yet");
  await ada.getByRole("button", { name: /^Send.*order/ }).click();
  await heading(ada, "Your orders are in").waitFor();

  // Her change of mind is held up on its way, until the turn has resolved.
  await ada.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (frame) {
      if (!frame.includes('"input"')) return send.call(this, frame);
      globalThis.deliver = () => send.call(this, frame);
    };
  });
  await ada.getByLabel("Share building ships").fill("80");
  await button(ada, "Send orders").click();
  await Promise.all([sees(toasts(bo), "Turn 1 of a campaign is resolved"), answer(button(admin, "Force the turn"))]);
  await ada.getByRole("status").getByText("Turn 2").waitFor();
  await Promise.all([sees(toasts(ada), "Your move came too late"), ada.evaluate("deliver()")]);
  await bo.getByRole("link", { name: /^Inbox/ }).click();
  await row(bo, /Turn 1 of The Long Dark is resolved.*Unread/).waitFor();
  await button(bo, "Mark all as read").click();
  await link(bo, "Inbox").waitFor();

  await button(admin, "Pause").click();
  await heading(ada, "Paused").waitFor();
  await button(admin, "Resume").click();
  await link(admin.getByRole("navigation", { name: "Campaign", exact: true }), "Mail").click();
  await answer(button(admin, "Send a notice"), { Subject: "Last call", Message: "One turn is left." });
  await sees(admin, "Last call");
  await heading(ada, "Your turn").waitFor();
  await answer(button(admin, "Force the turn"));
  await heading(ada, "You won").waitFor();
  await ada.goto("/#/campaigns/names");
  await answer(button(row(ada, "Vegans"), "Register"));
  await row(ada, /Vegans.*Registered/).waitFor();
}, { routers: [{ ...frontier, version: "0.9.0" }] });

testInBrowser("an owner invites a player, exchanges mail with them and removes them", async (visitors, server) => {
  const [owner, guest] = await Promise.all(
    ["owner", "guest"].map((name) => visitors.signIn(`${name}@example.test`, "/#/campaigns/mine")),
  );
  const found = await server.internal("POST /api/v1/internal/user-lookups/by-email", { email: "guest@example.test" });
  await answer(button(owner, "New campaign"), { Name: "Draft", ...LEAP_DAY });
  await answer(button(owner, "Edit"), { Name: "Among friends" });
  await button(owner, "Open enrollment").click();
  await answer(button(owner, "Join it yourself"), { "Race name": "Hosts" });
  await answer(button(owner, "Invite"), { "User name": found.body.user.user_name });
  await answer(button(row(guest, "Among friends"), "Accept"), { "Race name": "Guests" });
  await row(owner, "Guests").waitFor();

  await link(guest, "Mail").click();
  await answer(button(guest, "Write"), { To: "Hosts", Subject: "Truce?", Message: "Leave my moon alone." });
  await link(owner, "Mail").click();
  await owner.getByText("Truce?", { exact: true }).click();
  await sees(owner, "Leave my moon alone.");
  await answer(button(owner, "Reply"), { Message: "No." });
  await sees(guest.getByRole("main"), "Re: Truce?");
  await button(owner, "Delete").click();
  await sees(owner, "No mail.");

  await guest.goto("/#/campaigns/names");
  await row(guest, /Guests.*Reserved/).waitFor();
  await link(owner, "Overview").click();
  await answer(button(row(owner, "Guests"), "Remove"));
  await sees(guest, "A name is reserved for you when you join");
}, { env: { USERSERVICE_DEFAULT_PLAN: "paid_lifetime" } });
