import { ok } from "./http.ts";
import type { DeskUser } from "./lobby-desk.ts";
import { startLobby } from "./lobby.ts";
import type { TestServerOptions } from "./server.ts";

/** The lobby with diplomail's routes, as tests use them. */
export async function startPostOffice(store: { url: string }, options?: TestServerOptions) {
  const lobby = await startLobby(store, options);
  const { server } = lobby;
  /** Sends a request whose path is under a game's mail. */
  const mail = ({ id }: DeskUser, game: string, request: string, body?: unknown, headers?: Record<string, string>) =>
    server.as(id)(request.replace(" ", ` /api/v1/games/${game}/mail`), body, headers);
  return {
    ...lobby,
    mail,
    /** Sends a request whose path is under the admins' routes. */
    office: (request: string, body?: unknown) =>
      server.internal(request.replace(" ", " /api/v1/internal/diplomail"), body),
    write: (from: DeskUser, game: string, to: DeskUser, body: string, subject?: string) =>
      ok(mail(from, game, "POST /messages", { recipient_user_id: to.id, subject, body })),
    inbox: async (user: DeskUser, game: string) => (await ok(mail(user, game, "GET /inbox"))).items,
    unread: (user: DeskUser) => ok(user.send("GET /mail/unread-counts")),
    /** Removes or blocks a member, as an admin unless `by` is given. */
    async expel(game: string, user: DeskUser, action: "remove" | "block", by?: DeskUser): Promise<void> {
      const { items } = await ok(lobby.admin(`GET /games/${game}/memberships`));
      const { membership_id } = items.find(({ user_id }: { user_id: string }) => user_id === user.id);
      await ok((by?.send ?? lobby.admin)(`POST /games/${game}/memberships/${membership_id}/${action}`));
    },
    /** Waits until every lobby event so far has had its system mail. */
    mailed: () => server.handled("diplomail", "lobby:game_events"),
    pushes: async () =>
      (await server.entries("notification:intents")).filter(({ producer }) => producer === "diplomail").map((
        intent,
      ) => ({
        key: intent.idempotency_key,
        to: JSON.parse(String(intent.recipient_user_ids_json)),
        payload: JSON.parse(String(intent.payload_json)),
      })),
  };
}
