import { Client } from "../../contracts/client/mod.ts";
import { systemClock } from "../../plugins/kit/clock.ts";
import { startServices } from "../start.ts";

const PATIENCE_MS = 20_000;

/** Someone who is signed in to a throwaway server. */
export interface Visitor {
  client: Client;
  userId: string;
}

/** A whole server on free ports. Its data and its visitors' clients go away with it. */
export interface ThrowawayServer extends AsyncDisposable {
  signIn(email: string): Promise<Visitor>;
}

async function getJson<T>(url: string): Promise<T> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return await response.json();
}

/** The code that was last mailed to an address, as an operator reads it. */
async function loginCode(internalUrl: string, email: string): Promise<string> {
  const deliveries = `${internalUrl}/api/v1/internal/deliveries`;
  const query = new URLSearchParams({ recipient: email, source: "authsession", limit: "1" });
  const { items: [latest] } = await getJson<{ items: Array<{ delivery_id: string }> }>(`${deliveries}?${query}`);
  const url = `${deliveries}/${encodeURIComponent(latest.delivery_id)}`;
  return (await getJson<{ template_variables: { code: string } }>(url)).template_variables.code;
}

/** Starts a server for a demo, with the development defaults and none of the caller's own settings. */
export async function startThrowaway(): Promise<ThrowawayServer> {
  await using starting = new AsyncDisposableStack();
  const folder = starting.adopt(
    await Deno.makeTempDir({ prefix: "orrery-demo-" }),
    (folder) => Deno.remove(folder, { recursive: true }),
  );
  const { publicUrl = "", internalUrl, stop } = await startServices({
    mode: "dev",
    env: {
      ORRERY_DATA_DIR: folder,
      ORRERY_LOG_LEVEL: "warn",
      MAIL_SMTP_MODE: "stub",
      GATEWAY_PUBLIC_HTTP_ADDR: "127.0.0.1:0",
      ORRERY_INTERNAL_HTTP_ADDR: "127.0.0.1:0",
    },
  });
  starting.defer(stop);
  const running = starting.move();
  return {
    async signIn(email) {
      const client = running.use(new Client({ url: publicUrl }));
      const challenge = await client.sendCode(email);
      return { client, userId: await client.confirmCode(challenge, await loginCode(internalUrl, email)) };
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

/** Reads until the answer is `done`, for what follows its cause by a moment, through a stream. */
export async function poll<T>(what: string, read: () => Promise<T>, done: (answer: T) => boolean): Promise<T> {
  for (const deadline = Date.now() + PATIENCE_MS;; await systemClock.sleep(20)) {
    const answer = await read();
    if (done(answer)) return answer;
    if (Date.now() > deadline) throw new Error(`waited in vain for ${what}, and last read ${JSON.stringify(answer)}`);
  }
}
