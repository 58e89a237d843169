import process from "node:process";
import { createInterface } from "node:readline";
import { ApiError, Client, type MatchHandle, type MatchOf } from "../../../contracts/client/mod.ts";
import { hasStatus, messageOf } from "../../../plugins/kit/errors.ts";
import { type BotCommand, requireRunPermission } from "./bot-process.ts";
import { fileKeyStore } from "./key-file.ts";
import { type Answer, ProgramBot } from "./program-bot.ts";
import { describePass, outcomeOf } from "./report.ts";

/** However slow the clock, a bot that says nothing for this long has passed. */
const LONGEST_TURN_MS = 60_000;

/** The options of `orrery bot`. */
export interface BotOptions {
  server: string;
  email: string;
  room: string;
  games: number;
  stake?: number;
  practice?: boolean;
}

async function signIn(client: Client, email: string): Promise<void> {
  if (await client.resume()) return;
  const challenge = await client.sendCode(email).catch((cause) => {
    throw hasStatus(cause, 404) ? new Error(`${client.url} is not an Orrery gateway`, { cause }) : cause;
  });
  const ask = (): void => void process.stderr.write(`The login code that was mailed to ${email}: `);
  ask();
  let tries = 0;
  for await (const code of createInterface({ input: process.stdin })) {
    try {
      return void await client.confirmCode(challenge, code);
    } catch (error) {
      if (!hasStatus(error, 400) || ++tries === 5) throw error;
      console.error(error.message);
      ask();
    }
  }
  throw new Error("no login code was given");
}

async function playTurn(
  client: Client,
  match: MatchHandle,
  bot: ProgramBot,
  { view, seq, deadline_ms }: MatchOf,
): Promise<Answer> {
  // A tenth of the time is left for the way to the server.
  const limitMs = Math.round(Math.min(0.9 * ((deadline_ms ?? Infinity) - client.now()), LONGEST_TURN_MS));
  const answer = await bot.answer(view, Math.max(limitMs, 1));
  try {
    if ("move" in answer) await match.move(answer.move, { seq, note: answer.note });
    return answer;
  } catch (error) {
    if (!(error instanceof ApiError) || error.status === 401) throw error;
    return { pass: `its move was refused: ${error.message}`, note: answer.note };
  }
}

/** Plays a match to its end, and says how it went. */
async function playOut(client: Client, match: MatchHandle, command: BotCommand): Promise<string> {
  await using bot = new ProgramBot(command);
  const me = client.userId ?? "";
  let played = 0;
  for await (const state of match.views()) {
    const { result, turn } = state;
    if (result) {
      const paid = result.balances.find(({ player }) => player === me)?.amount;
      const outcome = state.status === "void" ? "void" : outcomeOf(result, me);
      return `${outcome} after ${turn - 1} turns (${result.reason}), paid ${paid}`;
    }
    if (state.status !== "active" || turn === played || !state.waiting_for.includes(me)) continue;
    played = turn;
    const answer = await playTurn(client, match, bot, state);
    if ("pass" in answer) console.error(describePass("the bot", turn, answer));
  }
  throw new Error(`${match.id} ended without a result`);
}

async function nextMatch(client: Client, { room, stake, practice }: BotOptions): Promise<MatchHandle> {
  const params = { room_id: room };
  const { items } = await client.call("GET /api/v1/my/matches", { query: { status: "active", page_size: 200 } });
  // A run that was cut off has a stake in this one.
  const unfinished = items.find(({ room_id }) => room_id === room);
  if (unfinished && (await client.match(unfinished.match_id).read()).status === "active") {
    return client.match(unfinished.match_id);
  }
  const amount = stake ?? (await client.call("GET /api/v1/rooms/{room_id}", { params })).stake;
  if (!practice) {
    console.error(`Waiting in ${room} with a stake of ${amount}`);
    return await client.play(room, amount);
  }
  return client.match(
    (await client.call("POST /api/v1/rooms/{room_id}/practice", { params, body: { amount } })).match_id ?? "",
  );
}

/** Plays on a server as a user, until the games are done or `stopped` resolves. */
export async function runBot(command: BotCommand, options: BotOptions, stopped: Promise<void>): Promise<void> {
  requireRunPermission();
  const { server, email, room, games } = options;
  using client = new Client({ url: server, keys: fileKeyStore(server, email) });
  const play = async (): Promise<void> => {
    await signIn(client, email);
    await client.connect();
    for (let number = 1; number <= games; number++) {
      const match = await nextMatch(client, options);
      console.log(`game ${number} of ${games}, ${match.id}: ${await playOut(client, match, command)}`);
    }
  };
  const leave = async (): Promise<void> => {
    if (client.userId) {
      await client.call("DELETE /api/v1/rooms/{room_id}/queue", { params: { room_id: room } })
        .catch((error) => console.error(`Not leaving the queue: ${messageOf(error)}`));
    }
    Deno.exit(130);
  };
  await Promise.race([play(), stopped.then(leave)]);
}
