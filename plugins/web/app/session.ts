import { signal } from "@preact/signals";
import { browserKeyStore, Client } from "../../../contracts/client/mod.ts";
import type { RouterListing } from "../../../contracts/matches.ts";
import type { Account } from "../../../contracts/user.ts";
import { closeDialog } from "./ui/dialog.tsx";
import { refresh } from "./ui/load.tsx";
import { clearToasts } from "./ui/toasts.tsx";

const FIRST_CONNECTION_MS = 5000;

const keys = browserKeyStore();

export const client = new Client({ url: location.origin, keys });

/** Who is signed in. */
export const me = signal<Account & { is_admin: boolean } | undefined>(undefined);

/** Whether the last session ended while this page was open. */
export const wasSignedOut = signal(false);

/** Whether the socket is lost, or will not open. */
export const offline = signal(false);

/** What this browser lacks for keeping a device key, if anything. */
export async function missingSupport(): Promise<string | undefined> {
  if (!isSecureContext) {
    return "Browsers make keys only for pages on HTTPS or on localhost, and this page is on neither.";
  }
  try {
    await crypto.subtle.generateKey("Ed25519", false, ["sign"]);
  } catch {
    return "This browser cannot make Ed25519 keys. Current versions of Chrome, Edge, Firefox and Safari can.";
  }
  return await keys.load().then(() => undefined, () => "This browser does not let the page store a key (IndexedDB).");
}

function connect(): void {
  const patience = setTimeout(() => offline.value = true, FIRST_CONNECTION_MS);
  // Connecting fails only when the session ends, which `signed-out` reports.
  client.connect().catch((error) => console.debug(error)).finally(() => clearTimeout(patience));
}

/** Brings `me` up to date with the device's session, and keeps the socket open while there is one. */
export async function resumeSession(): Promise<true> {
  if (!await client.resume()) return true;
  const { account, is_admin } = await client.call("GET /api/v1/account");
  if (client.userId !== account.user_id) return true;
  if (!me.value) connect();
  me.value = { ...account, is_admin };
  return true;
}

/** The games that the server has loaded, or just the one of this name: each in its newest version, which is first. */
export async function listRouters(name?: string): Promise<RouterListing[]> {
  const { items } = await client.call("GET /api/v1/routers");
  const newest = items.filter((router, at) => router.name !== items[at - 1]?.name);
  return newest.filter((router) => !name || router.name === name);
}

client.on("offline", () => offline.value = true);
client.on("online", () => {
  offline.value = false;
  refresh();
});
client.on("signed-out", () => {
  me.value = undefined;
  offline.value = false;
  wasSignedOut.value = true;
  closeDialog();
  clearToasts();
});
// The socket itself takes a while to notice that the network has gone.
addEventListener("offline", () => offline.value = true);
addEventListener("online", () => offline.value = offline.value && !client.online);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
