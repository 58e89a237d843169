import type { LocalMatch } from "orrery";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { ApiError } from "../../contracts/api-error.ts";
import type { Contribution, PluginContext } from "../../contracts/plugin.ts";
import { games } from "../../plugins/games/mod.ts";
import controls from "../../plugins/web/app/styles/controls.css" with { type: "text" };
import theme from "../../plugins/web/app/styles/theme.css" with { type: "text" };
import { newPage, type WatchedPage } from "../support/browser.ts";

const { boards = {} } = games.setup({} as PluginContext<never, never>) as Contribution;

const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; form-action 'none'; " +
  "require-trusted-types-for 'script'";

const PAGE = `<!doctype html><html lang="en"><title>Board</title><meta name="viewport" content="width=device-width">
<link rel="stylesheet" href="/page.css"><script type="module" src="/table.js"></script><main></main></html>`;

const STYLE = `${theme} body { margin: 16px; background: var(--surface); color: var(--text); font: 16px var(--font); }`;

/** The least that contracts/board.ts asks of an app. */
const TABLE = `
  import { css, mount } from "/board.js";
  const shadow = document.querySelector("main").attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = await Promise.all([${
  JSON.stringify(controls)
}, css].map((it) => new CSSStyleSheet().replace(it)));
  const board = mount(shadow.appendChild(document.createElement("div")), {
    send: (move) => sendMove(move).finally(redraw),
    draft: {
      load: () => JSON.parse(localStorage.draft ?? "[]")[0],
      save: (value) => localStorage.draft = JSON.stringify([value]),
    },
    signal: new AbortController().signal,
  });
  window.redraw = async () => {
    const frame = await currentFrame();
    const color = (seat) => getComputedStyle(document.body).getPropertyValue("--seat-" + seat);
    board.update({ ...frame, players: frame.players.map((player, seat) => ({ ...player, color: color(seat) })) });
  };
  await redraw();
  document.body.dataset.ready = "";
`;

interface BoardAtTable extends AsyncDisposable {
  page: WatchedPage;
  /** The moves from the board that the router has accepted. */
  sent: unknown[];
  /** Shows the match as it stands now. */
  redraw(): Promise<unknown>;
  reload(): Promise<void>;
}

/**
 * Shows one seat of a test-kit match on its bundled board, under a strict content security policy. Unlike a server's,
 * such a match can start from any position and moves only when the test says. Players are named by their ids.
 */
export async function openBoard(
  browser: Browser,
  match: LocalMatch,
  viewer: string | null,
  options: BrowserContextOptions = {},
): Promise<BoardAtTable> {
  const files: Record<string, [string, string]> = {
    "/": ["text/html", PAGE],
    "/page.css": ["text/css", STYLE],
    "/table.js": ["text/javascript", TABLE],
    "/board.js": ["text/javascript", boards[match.snapshot().router]],
  };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const [type, body] = files[new URL(url).pathname] ?? [];
    const headers = { "content-type": `${type}; charset=utf-8`, "content-security-policy": POLICY };
    return new Response(body, { status: type ? 200 : 404, headers });
  });

  const page = await newPage(browser, options);
  const sent: unknown[] = [];
  let sentAt = 0;
  await page.exposeFunction("sendMove", async (move: unknown) => {
    try {
      const { turn } = match;
      await match.input(viewer ?? "", move);
      sentAt = turn;
      sent.push(move);
      return { ok: true };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      page.problems.push(`the board sent a move that was refused: ${error.message}`);
      return { ok: false, code: error.code, message: error.message };
    }
  });
  await page.exposeFunction("currentFrame", async () => ({
    mode: viewer === null ? "watch" : "play",
    view: await match.view(viewer),
    viewer,
    players: match.players.map(({ player }) => ({ player, name: player })),
    turn: match.turn,
    canMove: !match.result && (match.waitingFor.includes(viewer ?? "") || sentAt === match.turn),
    waitingFor: match.waitingFor,
    orders: sentAt === match.turn ? sent.at(-1) : undefined,
    ended: match.result !== undefined,
  }));

  async function reload(): Promise<void> {
    await page.goto(`http://127.0.0.1:${server.addr.port}/`);
    await page.locator("body[data-ready]").waitFor();
  }
  await reload();
  return {
    page,
    sent,
    reload,
    redraw: () => page.evaluate("redraw()"),
    async [Symbol.asyncDispose]() {
      await page.context().close();
      await server.shutdown();
    },
  };
}
