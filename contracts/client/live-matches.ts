import { ApiError } from "../api-error.ts";
import type { ErrorFrame, ServerFrame } from "../gateway.ts";
import type { Match } from "../matches.ts";
import type { Connection } from "./connection.ts";
import { randomId } from "./device-key.ts";

/** The server knows a repeat only among a player's last 16 inputs to a match, so no more may be in doubt at once. */
const MAX_UNANSWERED = 16;

/** Follows one match. After `failed` it hears nothing more. */
export interface Watcher {
  view(match: Match): void;
  failed(error: Error): void;
}

/** What may go with a move. */
export interface MoveOptions {
  /** The `seq` that the move answers. Unless given, that of the watched view, if this player may move in it. */
  seq?: number;
  /** A remark that only its author sees, in the replay. */
  note?: string;
  /** A move that is sent again under the same id applies once. A new one unless given. */
  requestId?: string;
}

interface Input {
  matchId: string;
  frame: string;
  /** It has gone out on the present socket. */
  sent?: boolean;
  /** Why it waits to be sent again. */
  refusal?: Error;
  /** A later input for its match was sent, so repeating this one could undo that. */
  overtaken?: boolean;
  answer: Promise<Match>;
  resolve(match: Match): void;
  reject(error: Error): void;
}

/** The watches and the unanswered inputs of one client, which outlive any one socket. */
export class LiveMatches {
  readonly #connection: Connection;
  readonly #watches = new Map<string, { watchers: Set<Watcher>; latest?: Match }>();
  /** With the count, an id for each input that no other client has. */
  readonly #name = randomId();
  #inputCount = 0;
  readonly #inputs = new Map<string, Input>();
  readonly #retries = new Set<ReturnType<typeof setTimeout>>();

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  watch(match_id: string, watcher: Watcher): () => void {
    this.#connection.open();
    const watch = this.#watches.get(match_id) ?? { watchers: new Set<Watcher>() };
    if (!this.#watches.has(match_id)) this.#connection.send({ type: "watch", match_id });
    this.#watches.set(match_id, watch);
    watch.watchers.add(watcher);
    // Not at once, so that the watcher has the function that stops it.
    const known = watch.latest;
    if (known) queueMicrotask(() => watch.latest === known && watch.watchers.has(watcher) && watcher.view(known));
    return () => {
      if (!watch.watchers.delete(watcher) || watch.watchers.size > 0) return;
      this.#watches.delete(match_id);
      this.#connection.send({ type: "unwatch", match_id });
    };
  }

  input(match_id: string, player: string | undefined, move: unknown, options: MoveOptions): Promise<Match> {
    const {
      requestId: request_id = `${this.#name}.${this.#inputCount++}`,
      note,
      seq = this.#seqToAnswer(match_id, player),
    } = options;
    const underWay = this.#inputs.get(request_id);
    if (underWay?.matchId === match_id) return underWay.answer;
    if (underWay) throw new ApiError(409, "conflict", "that requestId is under way for another match");
    const frame = JSON.stringify({ type: "input", match_id, move, request_id, seq, note });
    this.#connection.open();
    for (const [id, earlier] of this.#inputsOf(match_id)) {
      earlier.overtaken = true;
      if (earlier.refusal && this.#inputs.delete(id)) earlier.reject(earlier.refusal);
    }
    let settle!: Pick<Input, "resolve" | "reject">;
    const answer = new Promise<Match>((resolve, reject) => settle = { resolve, reject });
    this.#inputs.set(request_id, { matchId: match_id, frame, answer, ...settle });
    this.#sendInputs(match_id);
    return answer;
  }

  /** Brings a new socket up to date. */
  resume(): void {
    this.#cancelRetries();
    for (const match_id of this.#watches.keys()) this.#connection.send({ type: "watch", match_id });
    for (const input of this.#inputs.values()) input.sent = false;
    for (const { matchId } of this.#inputs.values()) this.#sendInputs(matchId);
  }

  receive(frame: ServerFrame): void {
    if (frame.type === "error") return this.#refused(frame);
    if (frame.type !== "view") return;
    const { match, request_id = "" } = frame;
    this.#inputs.get(request_id)?.resolve(match);
    if (this.#inputs.delete(request_id)) this.#sendInputs(match.match_id);
    const watch = this.#watches.get(match.match_id);
    if (!watch || (watch.latest && watch.latest.seq >= match.seq)) return;
    watch.latest = match;
    for (const watcher of [...watch.watchers]) if (watch.watchers.has(watcher)) watcher.view(match);
  }

  /** Refuses the input that cost us the socket, which would otherwise be repeated for ever. */
  dropLargest(reason: string): void {
    const size = ({ frame }: Input): number => new Blob([frame]).size;
    const [largest] = [...this.#inputs].filter(([, { sent }]) => sent).sort(([, a], [, b]) => size(b) - size(a));
    if (!largest) return;
    this.#inputs.delete(largest[0]);
    largest[1].reject(new ApiError(413, "payload_too_large", reason));
  }

  /** Ends every watch and every wait for an answer. */
  fail(error: Error): void {
    this.#cancelRetries();
    for (const input of this.#inputs.values()) input.reject(error);
    this.#inputs.clear();
    for (const matchId of [...this.#watches.keys()]) this.#endWatch(matchId, error);
  }

  /** By request id, oldest first. */
  #inputsOf(matchId: string): Array<[string, Input]> {
    return [...this.#inputs].filter(([, input]) => input.matchId === matchId);
  }

  #sendInputs(matchId: string): void {
    for (const [, input] of this.#inputsOf(matchId).slice(0, MAX_UNANSWERED)) if (!input.sent) this.#send(input);
  }

  #send(input: Input): void {
    input.sent = this.#connection.online;
    input.refusal = undefined;
    this.#connection.send(input.frame);
  }

  #seqToAnswer(matchId: string, player = ""): number | undefined {
    const latest = this.#watches.get(matchId)?.latest;
    // Any `seq` of the turn will do for orders, and replacing them does not end it.
    if (latest?.orders !== undefined) return latest.seq;
    // An unanswered move is about to make that view an old one.
    if (this.#inputsOf(matchId).length > 0) return undefined;
    return latest?.waiting_for.includes(player) ? latest.seq : undefined;
  }

  #refused({ request_id, match_id = "", status, retry_after_ms, error: { code, message } }: ErrorFrame): void {
    const error = new ApiError(status, code, message);
    const input = this.#inputs.get(request_id ?? "");
    if (request_id === undefined) {
      if (!retry_after_ms) return this.#endWatch(match_id, error);
      this.#later(
        retry_after_ms,
        () => this.#watches.has(match_id) && this.#connection.send({ type: "watch", match_id }),
      );
    } else if (input && !input.overtaken && retry_after_ms) {
      input.refusal = error;
      this.#later(retry_after_ms, () => this.#inputs.get(request_id) === input && this.#send(input));
    } else if (input) {
      this.#inputs.delete(request_id);
      input.reject(error);
      this.#sendInputs(input.matchId);
    }
  }

  #endWatch(matchId: string, error: Error): void {
    const watchers = this.#watches.get(matchId)?.watchers ?? new Set();
    if (this.#watches.delete(matchId)) this.#connection.send({ type: "unwatch", match_id: matchId });
    for (const watcher of watchers) if (watchers.delete(watcher)) watcher.failed(error);
  }

  #later(waitMs: number, retry: () => unknown): void {
    const timer = setTimeout(() => this.#retries.delete(timer) && retry(), waitMs);
    this.#retries.add(timer);
  }

  #cancelRetries(): void {
    for (const timer of this.#retries) clearTimeout(timer);
    this.#retries.clear();
  }
}
