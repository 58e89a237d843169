import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { eventually } from "./eventually.ts";
import { ok, type Send } from "./http.ts";

export const INTERNAL = "/api/v1/internal";
export const AUDIT = { reason_code: "ticket_7", actor: { type: "admin", id: "root" } };

/** The user service's routes, as tests use them. */
export function userDesk({ internal, clock = Date }: { internal: Send; clock?: { now(): number } }) {
  const at = (offsetMs = 0) => new Date(clock.now() + offsetMs).toISOString();
  const command = (userId: string, path: string, body: object = {}) =>
    internal(`POST ${INTERNAL}/users/${userId}/${path}`, { ...AUDIT, ...body });
  return {
    /** The server's time plus an offset, in RFC 3339. */
    at,
    command,
    async create(email: string, preferred_language = "en"): Promise<string> {
      const body = { email, registration_context: { preferred_language, time_zone: "UTC" } };
      return (await ok(internal(`POST ${INTERNAL}/users/ensure-by-email`, body))).user_id;
    },
    account: async (userId: string) => (await ok(internal(`GET ${INTERNAL}/users/${userId}`))).user,
    eligibility: (userId: string) => ok(internal(`GET ${INTERNAL}/users/${userId}/eligibility`)),
    grant: (userId: string, plan_code: string, more: object = {}) =>
      command(userId, "entitlements/grant", { source: "shop", plan_code, starts_at: at(), ...more }),
    sanction: (userId: string, sanction_code: string, more: object = {}) =>
      command(userId, "sanctions/apply", { sanction_code, scope: "platform", applied_at: at(), ...more }),
    limit: (userId: string, limit_code: string, value: unknown, more: object = {}) =>
      command(userId, "limits/set", { limit_code, value, applied_at: at(), ...more }),
  };
}

export const newDeviceKey = (): string => Buffer.from(crypto.getRandomValues(new Uint8Array(32))).toString("base64");

/** Auth's routes, as tests use them, on a server that writes its mail to the log. */
export function authDesk({ open, internal, logs }: { open: Send; internal: Send; logs: string[] }) {
  const mailedTo = (email: string): string[] =>
    logs.filter((line) => line.includes("LOGIN CODE")).map((line) => JSON.parse(line))
      .filter(({ to }) => to.includes(email)).map(({ code }) => code);
  /** Waits for the code of an address's mail number `at`, which counts from 0. */
  const mailedCode = (email: string, at: number): Promise<string> =>
    eventually(() => mailedTo(email)[at] ?? assert.fail(`code ${at} was not mailed to ${email}`));
  const send = (email: string, more: object = {}, headers?: Record<string, string>) =>
    open("POST /api/v1/public/auth/send-email-code", { email, ...more }, headers);
  const confirm = (request: object, more: object = {}) =>
    open("POST /api/v1/public/auth/confirm-email-code", { ...request, ...more });
  /** Asks for a code, waits for its mail, and gives the request that confirms it. */
  async function challenge(email: string, more?: object, headers?: Record<string, string>) {
    const earlier = mailedTo(email).length;
    const { challenge_id } = await ok(send(email, more, headers));
    const code = await mailedCode(email, earlier);
    return { challenge_id, code, client_public_key: newDeviceKey(), time_zone: "Europe/Oslo" };
  }
  const session = async (id: string) => (await ok(internal(`GET ${INTERNAL}/sessions/${id}`))).session;
  return {
    send,
    confirm,
    challenge,
    mailedCode,
    session,
    sessions: async (userId: string) => (await ok(internal(`GET ${INTERNAL}/users/${userId}/sessions`))).sessions,
    /** Signs a new device in, and gives its session. */
    signIn: async (email: string) => session((await ok(confirm(await challenge(email)))).device_session_id),
  };
}
