import assert from "node:assert/strict";
import { defineRouter, z } from "../../mod.ts";
import { assertAccessible, withoutBrowser } from "../support/browser.ts";
import { eventually } from "../support/eventually.ts";
import { ServerProcess } from "../support/process.ts";
import { newStore, withoutRedis } from "../support/stores.ts";
import { answer, button, fill, heading, link, row, sees, testInBrowser, toasts, withVisitors } from "./app.ts";

const ROOM = "/#/rooms/tic-tac-toe";

const cell = (page, at, mark = "empty") => button(page, `Row ${Math.floor(at / 3) + 1}, column ${at % 3 + 1}: ${mark}`);
const hasTokens = (page, tokens) => link(page, `Wallet: ${tokens}`).waitFor();

/** X joins first. */
async function sitDown(x, o) {
  await button(x, "Find a match").click();
  await sees(x, "Waiting for players");
  await button(o, "Find a match").click();
  await heading(x, "Your turn").waitFor();
}

async function take(...moves) {
  for (const [page, at] of moves) await cell(page, at).click();
}

testInBrowser("two browsers finish a staked match while a third watches", async (visitors) => {
  const [x, o, guest] = await Promise.all(
    ["x", "o", "guest"].map((name) => visitors.signIn(`${name}@example.test`, ROOM)),
  );
  await fill(x, { Stake: "7" });
  await button(x, "Find a match").click();
  await x.getByRole("alert").getByText("100").waitFor();
  await fill(x, { Stake: "100" });
  await button(x, "Find a match").click();
  await hasTokens(x, "900");
  await button(x, "Leave the queue").click();
  await hasTokens(x, "1,000");

  await sitDown(x, o);
  await heading(o, /^Waiting for player-/).waitFor();
  await x.getByRole("timer").getByText(/^\d+:\d\d$/).waitFor();
  await guest.reload();
  await link(guest, "Watch").click();
  await take([x, 0], [o, 3], [x, 1], [o, 4]);
  await cell(guest, 4, "O").waitFor();
  await link(o, "Play").click();
  await Promise.all([link(toasts(o), "Your tic-tac-toe match has ended").click(), take([x, 2])]);

  await heading(x, "You won").waitFor();
  await sees(x, "You staked 100 and get 200 tokens.");
  await heading(guest, /^player-\w+ won$/).waitFor();
  await hasTokens(x, "1,100");
  await sees(o, "You staked 100 and get 0 tokens.");

  await link(x, "Wallet: 1,100").click();
  await row(x, /Payout.*\+200/).waitFor();
  await link(x, "Leaders").click();
  await x.getByRole("img", { name: /^Your rating: Rating from 0 to \d/ }).waitFor();
  await row(x, /^1player-\w+you/).waitFor();
});

for (const engine of ["sqlite", "redis"] as const) {
  const ignore = withoutBrowser || (engine === "redis" && withoutRedis);
  Deno.test(`a reload and a server restart in mid-match lose nothing [${engine}]`, { ignore }, async () => {
    await using store = await newStore(engine);
    await using server = await ServerProcess.start(store);
    await withVisitors(server, async (visitors) => {
      const [x, o] = await Promise.all(["x", "o"].map((name) => visitors.signIn(`${name}@example.test`, ROOM)));
      await sitDown(x, o);
      await take([x, 0], [o, 3]);
      await cell(x, 3, "O").waitFor();
      await x.reload();
      await cell(x, 3, "O").waitFor();

      await server.kill();
      await Promise.all([sees(x, "Offline"), sees(o, "Offline")]);
      await take([x, 1]);
      await server.restart();
      await cell(o, 1, "X").waitFor();
      await o.getByText("Offline").waitFor({ state: "hidden" });
      await take([o, 4], [x, 2]);
      await heading(x, "You won").waitFor();
      await hasTokens(x, "1,100");
    });
  });
}

testInBrowser(
  "a link brings a friend through sign-in into a private room, and resigning ends the match",
  async (visitors) => {
    const host = await visitors.signIn("host@example.test", ROOM);
    await button(host, "How to play").click();
    await sees(host.getByRole("dialog"), "Three of your marks");
    await button(host, "Close").click();
    const terms = { "Name of the room": "Kitchen", Stake: "10", "Time for a turn": "1 d" };
    await answer(button(host, "Invite a friend"), terms);
    const friend = await visitors.signIn("friend@example.test", await host.getByLabel("has this link").inputValue());
    await heading(friend, "Kitchen").waitFor();
    await sees(friend, "1 d a turn");
    await sitDown(host, friend);
    await answer(button(host, "Resign"));
    await heading(friend, "You won").waitFor();
    await sees(friend, "A player resigned. You staked 10 and get 20 tokens.");
  },
);

testInBrowser("the keyboard alone starts a practice match and moves in it", async (visitors) => {
  const page = await visitors.signIn("ada@example.test", ROOM);
  async function tabTo(target) {
    await target.waitFor();
    for (let presses = 0; !await target.evaluate((element) => element.matches(":focus")); presses++) {
      assert.ok(presses < 30, `Tab never reached ${target}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  }
  await tabTo(button(page, "Practise"));
  await heading(page, "Your turn").waitFor();
  await tabTo(cell(page, 4));
  await page.getByRole("button", { name: /: O$/ }).waitFor();
  await tabTo(button(page, "Resign"));
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "hidden" });
  assert.ok(await button(page, "Resign").evaluate((element) => element.matches(":focus")));
  await hasTokens(page, "1,000");
});

/** A game for one that shows the last move as it arrived. */
const echo = defineRouter({
  name: "echo",
  version: "1.0.0",
  turns: "sequential",
  move: z.discriminatedUnion("action", [
    z.strictObject({ action: z.literal("wait") }),
    z.strictObject({
      action: z.literal("march"),
      pace: z.enum(["slow", "fast"]),
      stops: z.array(z.strictObject({ town: z.string(), days: z.number() })),
      by_night: z.boolean(),
      motto: z.string().optional(),
      cargo: z.record(z.string(), z.int()),
    }),
  ]),
  validateQueue: () => ({ status: "ready" }),
  startGame: ([{ player }]) => ({ player, last: null }),
  toMove: ({ player }) => [player],
  input: (state, last, ctx) => last.action === "wait" ? ctx.reject("there is no time to lose") : { ...state, last },
  gameView: ({ last }) => ({ last }),
  gameResult: () => ({ status: "active" }),
});

testInBrowser(
  "a router with no board, or a broken one, is played through a form from its move schema",
  async (visitors) => {
    const page = await visitors.signIn("ada@example.test", "/#/rooms/echo");
    await button(page, "Find a match").click();
    await button(page, "Send move").click();
    await sees(page.getByRole("alert"), "There is no time to lose.");

    await fill(page, { Kind: "March", Pace: "Fast", Cargo: '{"salt": 2}' });
    await page.getByLabel("By night").check();
    for (const [at, Town] of ["Ash", "Elm", "Oak"].entries()) {
      await button(page, "Add").click();
      await fill(page.getByRole("group", { name: `No. ${at + 1}` }), { Town, Days: `${at}.05` });
    }
    await button(page, "Remove no. 2").click();
    await button(page, "Send move").click();
    const stops = [{ town: "Ash", days: 0.05 }, { town: "Oak", days: 2.05 }];
    const last = { action: "march", pace: "fast", stops, by_night: true, cargo: { salt: 2 } };
    await eventually(async () => assert.deepEqual(JSON.parse(await page.locator("pre").innerText()), { last }));

    await assertAccessible(page);

    await page.goto("/#/rooms/broken");
    await button(page, "Find a match").click();
    await sees(page, "This game's board has failed: No canvas.");
    await button(page, "Send move").waitFor();
    assert.match(page.problems.splice(0).join(), /no canvas/);
  },
  {
    routers: [echo, { ...echo, name: "broken" }],
    plugins: [{
      name: "boards",
      setup: () => ({ boards: { broken: "export function mount() { throw Error('no canvas') }" } }),
    }],
  },
);
