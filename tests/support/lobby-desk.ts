import assert from "node:assert/strict";
import type { GameStatus, InternalGame, Membership } from "../../contracts/lobby.ts";
import { userDesk } from "./accounts.ts";
import { eventually } from "./eventually.ts";
import { ok, type Send } from "./http.ts";

export const LOBBY = "/api/v1/lobby";
export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** Valid settings for two to four players, with a week to enroll. */
export function gameSettings(overrides: object = {}) {
  return {
    game_name: "Andromeda",
    min_players: 2,
    max_players: 4,
    start_gap_hours: 24,
    start_gap_players: 1,
    enrollment_ends_at: Math.floor((Date.now() + 7 * DAY) / 1000),
    turn_schedule: "0 18 * * *",
    target_engine_version: "v1.0.0",
    ...overrides,
  };
}

export interface DeskUser {
  id: string;
  email: string;
  /** A race name that nobody else has. */
  name: string;
  /** Sends a request whose path is under the lobby's. */
  send: Send;
}

const underLobby = (send: Send): Send => (request, ...rest) => send(request.replace(" ", ` ${LOBBY}`), ...rest);

/** The lobby's routes and the accounts behind them, as tests use them. */
export function lobbyDesk({ internal, as }: { internal: Send; as(user: string): Send }) {
  const admin = underLobby(internal);
  const accounts = userDesk({ internal });
  const game = (id: string): Promise<InternalGame> => ok(admin(`GET /games/${id}`));
  let users = 0;

  async function user(): Promise<DeskUser> {
    // Digits and letters that pass for no other.
    const name = `Race${String(++users).replace(/\d/g, (digit) => "qwzdfgjrsu"[Number(digit)])}`;
    const email = `${name.toLowerCase()}@example.test`;
    const id = await accounts.create(email);
    return { id, email, name, send: underLobby(as(id)) };
  }

  /** A private game if it has an owner, and else a public one. Gives its id. */
  async function draft(settings: object = {}, owner?: DeskUser): Promise<string> {
    const body = gameSettings({ game_type: owner ? "private" : "public", ...settings });
    return (await ok((owner?.send ?? admin)("POST /games", body))).game_id;
  }

  const apply = async (id: string, { send, name }: DeskUser, race_name = name): Promise<string> =>
    (await ok(send(`POST /games/${id}/applications`, { race_name }))).application_id;

  const invite = async (id: string, owner: DeskUser, invitee: DeskUser): Promise<string> =>
    (await ok(owner.send(`POST /games/${id}/invites`, { invitee_user_id: invitee.id }))).invite_id;

  return {
    admin,
    user,
    users: (count: number): Promise<DeskUser[]> => Promise.all(Array.from({ length: count }, user)),
    sanction: ({ id }: DeskUser, code: string) => ok(accounts.sanction(id, code)),
    limit: ({ id }: DeskUser, code: string, value: number) => ok(accounts.limit(id, code, value)),
    erase: ({ id }: DeskUser) => ok(accounts.command(id, "delete")),
    game,
    draft,
    apply,
    invite,
    async open(settings?: object, owner?: DeskUser): Promise<string> {
      const id = await draft(settings, owner);
      await ok(admin(`POST /games/${id}/open-enrollment`));
      return id;
    },
    /** Seats a user: by invite if `owner` is given, and else by application. */
    async join(id: string, user: DeskUser, owner?: DeskUser, race_name = user.name): Promise<Membership> {
      return await ok(
        owner
          ? user.send(`POST /games/${id}/invites/${await invite(id, owner, user)}/redeem`, { race_name })
          : admin(`POST /games/${id}/applications/${await apply(id, user, race_name)}/approve`),
      );
    },
    /** Gives an admin's commands, one after another. */
    async order(id: string, ...commands: string[]): Promise<void> {
      for (const command of commands) await ok(admin(`POST /games/${id}/${command}`));
    },
    reaches: (id: string, status: GameStatus): Promise<InternalGame> =>
      eventually(async () => {
        const found = await game(id);
        assert.equal(found.status, status, found.engine_health_summary);
        return found;
      }),
    /** One field of each item on a list's first page. */
    column: async (send: Send, path: string, field: string): Promise<unknown[]> =>
      (await ok(send(`GET ${path}`))).items.map((item: Record<string, unknown>) => item[field]),
    /** The race names that a user holds, by kind. */
    async holds({ send }: DeskUser): Promise<Record<string, string[]>> {
      const kinds = Object.entries<Array<{ race_name: string }>>(await ok(send("GET /my/race-names")));
      return Object.fromEntries(
        kinds.filter(([, held]) => held.length).map(([kind, held]) => [kind, held.map(({ race_name }) => race_name)]),
      );
    },
  };
}
