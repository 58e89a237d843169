import assert from "node:assert/strict";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { launchBrowser, newPage, type WatchedPage, withoutBrowser } from "../support/browser.ts";
import { mailedCode, type Reachable } from "../support/players.ts";
import { startTestServer, type TestServer, type TestServerOptions } from "../support/server.ts";
import { newStore } from "../support/stores.ts";

export const ADMIN = "admin@example.test";

type Scope = Page | Locator;

export const button = (scope: Scope, name: string): Locator => scope.getByRole("button", { name, exact: true });
export const link = (scope: Scope, name: string): Locator => scope.getByRole("link", { name, exact: true });
export const heading = (scope: Scope, name: string | RegExp): Locator =>
  scope.getByRole("heading", { name, exact: true });
export const row = (page: Page, hasText: string | RegExp): Locator => page.getByRole("row").filter({ hasText });
/** A toast goes away by itself, so begin to look for it before whatever causes it has ended. */
export const toasts = (page: Page): Locator => page.getByRole("log", { name: "News" });
export const sees = (scope: Scope, text: string | RegExp): Promise<void> => scope.getByText(text).first().waitFor();

/** Fills inputs by their labels. A select takes the label of an option. */
export async function fill(scope: Scope, values: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(values)) {
    const input = scope.getByLabel(label, { exact: true });
    if (await input.evaluate(({ tagName }) => tagName === "SELECT")) await input.selectOption({ label: value });
    else await input.fill(value);
  }
}

/** Presses a button that opens a dialog, fills that in, and waits until it has been accepted. */
export async function answer(opener: Locator, values: Record<string, string> = {}): Promise<void> {
  await opener.click();
  const dialog = opener.page().getByRole("dialog");
  await fill(dialog, values);
  await dialog.locator("[type=submit]").click();
  await dialog.waitFor({ state: "hidden" });
}

/** Types an address into the sign-in page, and gives the code that is mailed to it. */
export async function askForCode(page: Page, server: Reachable, email: string): Promise<string> {
  await fill(page, { "E-mail address": email });
  const [reply] = await Promise.all([page.waitForResponse(/send-email-code/), page.keyboard.press("Enter")]);
  return await mailedCode(server, (await reply.json()).challenge_id);
}

/** Each person's own browser profile. */
class Visitors {
  readonly pages: WatchedPage[] = [];

  constructor(readonly browser: Browser, readonly server: Reachable) {}

  async arrive(options?: BrowserContextOptions): Promise<WatchedPage> {
    const page = await newPage(this.browser, { baseURL: this.server.publicUrl, reducedMotion: "reduce", ...options });
    this.pages.push(page);
    return page;
  }

  /** Opens `url`, and signs in there. */
  async signIn(email: string, url = "/"): Promise<WatchedPage> {
    const page = await this.arrive();
    await page.goto(url);
    await fill(page, { Code: await askForCode(page, this.server, email) });
    await button(page, "Sign in").click();
    await page.getByRole("navigation", { name: "Main" }).waitFor();
    return page;
  }
}

let browser: Promise<Browser> | undefined;
Deno.test.afterAll(async () => await (await browser)?.close());

/** Runs `body` with visitors to a server. It fails if a page met an uncaught error or broke its policy. */
export async function withVisitors(server: Reachable, body: (visitors: Visitors) => Promise<void>): Promise<void> {
  const visitors = new Visitors(await (browser ??= launchBrowser()), server);
  try {
    await body(visitors);
  } catch (error) {
    for (const page of visitors.pages) {
      console.log(page.url(), await page.locator("body").ariaSnapshot(), page.problems);
    }
    throw error;
  } finally {
    await Promise.all(visitors.pages.map((page) => page.context().close()));
  }
  assert.deepEqual(visitors.pages.flatMap(({ problems }) => problems), []);
}

/** Registers a test with a whole server of its own. */
export function testInBrowser(
  name: string,
  body: (visitors: Visitors, server: TestServer) => Promise<void>,
  options?: TestServerOptions,
): void {
  Deno.test(name, { ignore: withoutBrowser }, async () => {
    await using store = await newStore("sqlite");
    await using server = await startTestServer(store, options);
    await withVisitors(server, (visitors) => body(visitors, server));
  });
}
