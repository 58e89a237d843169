import assert from "node:assert/strict";
import { startMatch } from "orrery";
import broadside from "../../plugins/games/broadside/router.ts";
import frontier from "../../plugins/games/frontier/router.ts";
import { bundledRouters } from "../../plugins/games/mod.ts";
import planetWars from "../../plugins/games/planet-wars/router.ts";
import ticTacToe from "../../plugins/games/tic-tac-toe/router.ts";
import { assertAccessible, launchBrowser, withoutBrowser } from "../support/browser.ts";
import { eventually } from "../support/eventually.ts";
import { openBoard } from "./board-table.ts";

const PHONE = { viewport: { width: 352, height: 740 }, hasTouch: true, colorScheme: "dark" };

let browser;
Deno.test.afterAll(() => browser?.close());

const test = (name, fn) =>
  Deno.test({ name, ignore: withoutBrowser, sanitizeOps: false, sanitizeResources: false }, async () => {
    browser ??= await launchBrowser();
    await fn();
  });

const button = (page, name) => page.getByRole("button", { name });
const hasSent = (table, moves) => eventually(() => assert.deepEqual(table.sent, moves));

test("tic-tac-toe takes a move by pointer and by keyboard, and none on a taken cell or out of turn", async () => {
  const match = await startMatch(ticTacToe);
  await using table = await openBoard(browser, match, "p1");
  const { page } = table;
  await button(page, "Row 1, column 3: empty").click();
  await button(page, "Row 1, column 3: X").waitFor();
  await button(page, "Row 3, column 3: empty").press("Enter");
  await match.input("p2", { x: 1, y: 1 });
  await table.redraw();
  await button(page, "Row 2, column 2: O").press("Enter");
  await button(page, "Row 2, column 1: empty").press("Enter");
  await hasSent(table, [{ x: 2, y: 0 }, { x: 0, y: 1 }]);
  assert.deepEqual(page.problems, []);
});

test("planet-wars sends the orders picked on its map, within the garrison, and their fleet moves", async () => {
  const match = await startMatch(planetWars);
  await using table = await openBoard(browser, match, "p2");
  const { page } = table;
  await button(page, "Fern 20 ships, p2").click();
  await button(page, /^Sun/).press("Enter");
  await page.getByLabel("Ships from Fern to Sun").fill("99");
  await button(page, "Send orders").click();
  await hasSent(table, [{ moves: [{ origin: "Fern", destination: "Sun", ship_count: 20 }] }]);
  await page.getByText("Your orders are in").waitFor();

  const places = [];
  for (let turns = 0; turns < 2; turns++) {
    await match.deadline();
    await table.redraw();
    places.push(await page.locator(".fleet").evaluate(({ style }) => parseFloat(style.translate)));
  }
  assert.ok(places[1] < places[0], `the fleet went from ${places[0]} to ${places[1]}`);
  await button(page, "Pass this turn").waitFor();
  assert.deepEqual(page.problems, []);
});

test("broadside repeats a held key each tick, and sends each tap once", async () => {
  const match = await startMatch(broadside);
  await using table = await openBoard(browser, match, "p1", { ...PHONE, viewport: { width: 352, height: 420 } });
  const { page } = table;
  assert.ok(await page.evaluate("scrollY") > 0, "the board scrolls its controls into view");
  async function tickAfter(moves) {
    await hasSent(table, moves);
    await match.deadline();
    await table.redraw();
  }
  const [faster, fire] = [{ action: "accelerate" }, { action: "fire", side: "left" }];
  await page.keyboard.down("ArrowUp");
  await tickAfter([faster]);
  await page.keyboard.up("ArrowUp");
  await button(page, "Fire left").tap();
  await tickAfter([faster, faster]);
  await tickAfter([faster, faster, fire]);
  await page.getByText("Loading").waitFor();
  await button(page, "Turn right").press("Enter");
  await hasSent(table, [faster, faster, fire, { action: "turn_right" }]);
  assert.deepEqual(page.problems, []);
});

/** Taps frontier's map this many pixels from its middle. It opens at 9 pixels to the unit, on the player's home. */
async function tapMap(page, right, down) {
  const { width, height } = await page.locator("canvas").boundingBox();
  await page.locator("canvas").click({ position: { x: width / 2 + right, y: height / 2 + down } });
}

test("frontier's draft survives a reload, is sent as composed, and ends with its turn", async () => {
  const match = await startMatch(frontier);
  const { planets } = await match.view("p1");
  await using table = await openBoard(browser, match, "p1");
  const { page } = table;
  await button(page, "Send ships").press("Enter");
  await page.getByLabel("Destination").selectOption(`${planets.at(-1).id}`);
  await page.getByLabel("Ships, up to 20").fill("7");
  assert.ok(await button(page, "Pass this turn").isDisabled());
  await page.keyboard.press("Enter");
  await button(page, "Colonise").click();
  await page.getByLabel("Destination").selectOption(`${planets.at(-1).id}`);
  await tapMap(page, 6 * 9, 3 * 9);
  await button(page, "Add order").click();
  await page.getByLabel("Share building ships").fill("80");

  await table.reload();
  await button(page, "Send orders").click();
  await hasSent(table, [{
    orders: [
      { type: "send", planet: 0, to: planets.at(-1).id, ships: 7 },
      { type: "colonise", planet: 0, to: 2, settlers: 10 },
      { type: "build", planet: 0, percent: 80 },
    ],
  }]);
  await page.getByText("Sent.").waitFor();
  await button(page, /^Remove: 7 ships/).click();
  await page.getByText("These changes are not sent yet.").waitFor();
  await match.deadline();
  await table.redraw();
  await button(page, "Pass this turn").waitFor();
  assert.deepEqual(page.problems, []);
});

test("frontier's map pans, zooms and wraps round", async () => {
  const match = await startMatch(frontier, { config: { planets: 16 } });
  const { span } = await match.view("p1");
  await using table = await openBoard(browser, match, "p1");
  const { page } = table;
  const selected = () => page.getByLabel("Planet", { exact: true }).inputValue();

  // Dragged once round the torus and 6 units more, the first colony lies just under the middle.
  await page.mouse.move(800, 200);
  await page.mouse.down();
  await page.mouse.move(800 - (span + 6) * 9, 200, { steps: 2 });
  await page.mouse.up();
  assert.equal(await selected(), "0");
  await tapMap(page, 0, 3 * 9);
  assert.equal(await selected(), "2");

  for (const key of ["+", "+", "+", "ArrowLeft"]) await page.keyboard.press(key);
  await tapMap(page, 60 - 6 * 9 * 1.3 ** 3, 0);
  assert.equal(await selected(), "0");
  assert.deepEqual(page.problems, []);
});

test("frontier's battle viewer goes through a battle round by round", async () => {
  const match = await startMatch(frontier);
  const longBattle = async () => (await match.view("p1")).battles.find(({ rounds }) => rounds.length > 2);
  while (!await longBattle()) await match.playTurn();
  const { planet, rounds } = await longBattle();
  await using table = await openBoard(browser, match, "p1");
  const { page } = table;
  await page.getByLabel("Battle", { exact: true }).selectOption(`${planet}`);
  for (const [at, ships] of rounds.entries()) {
    await page.getByLabel("Round").fill(`${at}`);
    const shown = await page.getByLabel("Ships of each side").locator("b").allTextContents();
    assert.deepEqual(shown, ships.map((left, side) => `${left} of ${rounds[0][side]}`));
  }
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 3_600_000);
  await button(page, "Play").click();
  await page.getByText("Before the first shot.").waitFor();
  await page.clock.runFor(60_000);
  await page.getByText(`After ${rounds.length - 1} rounds`).waitFor();
  assert.deepEqual(page.problems, []);
});

for (const router of bundledRouters) {
  test(`${router.name} is accessible, fits a phone, keeps names as text and shows a resignation`, async () => {
    const players = ["<img src=x onerror=alert(1)>", "bob"];
    const match = await startMatch(router, { players });
    for (let turns = 0; turns < (router === ticTacToe ? 2 : 20); turns++) await match.playTurn();
    await using player = await openBoard(browser, match, players[0], PHONE);
    await using spectator = await openBoard(browser, match, null);
    for (const { page } of [player, spectator]) {
      await assertAccessible(page);
      assert.equal(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
      assert.equal(await page.locator("img").count(), 0);
    }
    await match.forfeit(players[0]);
    for (const table of [player, spectator]) {
      await table.redraw();
      assert.equal(await table.page.getByRole("button", { name: /Send|Pass|Fire|empty/, disabled: false }).count(), 0);
      assert.deepEqual(table.page.problems, []);
    }
  });
}
