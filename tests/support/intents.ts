import assert from "node:assert/strict";
import { z } from "zod";
import { notificationCatalog, type NotificationType } from "../../contracts/notification.ts";
import { userDesk } from "./accounts.ts";
import { eventually } from "./eventually.ts";
import type { Send } from "./http.ts";

export const INTENTS = "notification:intents";
export const CLIENT_EVENTS = "gateway:client-events";
export const INBOX = "/api/v1/notifications/inbox";
export const OPERATOR = "/api/v1/internal/notifications";

export const catalog: Record<string, NotificationType> = notificationCatalog;

/** A payload that fits a type of the catalog. Every field has a value of its own, and numbers need over 32 bits. */
export function samplePayload(type: string, text = (field: string) => `${field} é☄`): Record<string, string | number> {
  return Object.fromEntries(
    Object.entries(catalog[type].payload.shape).map((
      [field, schema],
      at,
    ) => [field, schema instanceof z.ZodNumber ? 1_800_000_000_000 + at : text(field)]),
  );
}

/** An intent's fields as an outside producer writes them: for these users, or for the admins. */
export function intent(key: string, to: string[] | "admins", type = "game.turn.ready"): Record<string, string> {
  return {
    notification_type: type,
    producer: catalog[type].producer,
    ...to === "admins"
      ? { audience_kind: "admin_email" }
      : { audience_kind: "user", recipient_user_ids_json: JSON.stringify(to) },
    idempotency_key: key,
    occurred_at_ms: "1700000000000",
    payload_json: JSON.stringify(samplePayload(type)),
  };
}

/** Makes the account `<name>@example.test`, and gives its id. */
export function newRecipient(server: { internal: Send }, name: string, language?: string): Promise<string> {
  return userDesk(server).create(`${name}@example.test`, language);
}

/** Waits until every entry of these streams is acknowledged, one stream after the other. */
export async function drained({ internal }: { internal: Send }, ...streams: string[]): Promise<void> {
  for (const name of streams) {
    await eventually(async () => {
      const { items } = (await internal("GET /api/v1/internal/streams")).body;
      const { pending, lag } = items.find(({ stream }: { stream: string }) => stream === name);
      assert.deepEqual({ pending, lag }, { pending: 0, lag: 0 });
    });
  }
}
