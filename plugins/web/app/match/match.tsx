import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { SendOutcome } from "../../../../contracts/board.ts";
import { ApiError } from "../../../../contracts/client/mod.ts";
import type { Match, RouterListing } from "../../../../contracts/matches.ts";
import { to } from "../navigation.ts";
import { client, listRouters } from "../session.ts";
import { Action, closeDialog, openDialog } from "../ui/dialog.tsx";
import { capitalised, explain } from "../ui/format.ts";
import { Empty, Failure, Load, Loading, refresh, unless } from "../ui/load.tsx";
import { Copyable, Page } from "../ui/page.tsx";
import { toast } from "../ui/toasts.tsx";
import { Banner } from "./banner.tsx";
import { GameBoard, HowToPlay } from "./board.tsx";
import { draftOf } from "./drafts.ts";
import { isCampaign, Seats, useSeats } from "./seats.tsx";
import { hasEnded, isSeated } from "./standing.ts";

/** The wallet pays a result within this time, and pushes no event of its own. */
const PAYOUT_MS = 1000;

const TOO_LATE = "Your move came too late, and was not made.";

/** What a match itself does not say of its setting. */
interface Setting {
  router?: RouterListing;
  tickMs?: number;
}

async function settingOf({ router: name, room_id }: Match): Promise<Setting> {
  const [[router], room] = await Promise.all([
    listRouters(name),
    room_id ? unless(client.call("GET /api/v1/rooms/{room_id}", { params: { room_id } }), 404) : null,
  ]);
  const clock = room?.clock ?? (room_id ? router?.clock : undefined);
  return { router, tickMs: clock && "tick_ms" in clock ? clock.tick_ms : undefined };
}

function KeyForTools({ match_id }: { match_id: string }): JSX.Element {
  const params = { match_id };
  const revoke = (): Promise<unknown> => client.call("DELETE /api/v1/matches/{match_id}/key", { params });
  async function make(): Promise<void> {
    const { key } = await client.call("POST /api/v1/matches/{match_id}/key", { params });
    openDialog(
      "Your key",
      <>
        <Copyable label="Shown only this once" text={key} />
        <p class="muted">
          Send it as <code>X-API-Key</code> to <code>GET /api/v1/public/match-view</code>.
        </p>
        <Action kind="danger" label="Revoke it" run={() => revoke().then(closeDialog)} done="The key is revoked." />
      </>,
    );
  }
  const confirm = "A key lets your own tools read this match as you see it. It replaces your last one.";
  return <Action kind="quiet" label="API key" confirm={confirm} submit="Make a key" run={make} />;
}

function MatchActions({ match, router }: { match: Match; router?: RouterListing }): JSX.Element {
  const { match_id, room_id } = match;
  const playing = isSeated(match, client.userId) && !hasEnded(match);
  const again = hasEnded(match) && isSeated(match, client.userId);
  const confirm = "You leave the match for good, and may lose your stake.";
  return (
    <>
      {playing && <KeyForTools match_id={match_id} />}
      {!hasEnded(match) && <HowToPlay router={router} />}
      {match.view !== undefined && <a class="button" href={to("replays", match_id)}>Replay</a>}
      {isCampaign(match) && <a class="button" href={to("campaigns", match_id)}>Campaign</a>}
      {again && room_id && <a class="button primary" href={to("rooms", room_id)}>Play again</a>}
      {playing && <Action kind="danger" label="Resign" confirm={confirm} run={() => client.match(match_id).resign()} />}
    </>
  );
}

function MatchPage({ match, router, tickMs }: Setting & { match: Match }): JSX.Element {
  const { match_id, view, turn, orders, waiting_for: waitingFor } = match;
  const seats = useSeats(match);
  const [refusal, setRefusal] = useState("");
  const viewer = isSeated(match, client.userId) ? client.userId ?? null : null;
  const ended = hasEnded(match);
  useEffect(() => {
    if (!ended) return;
    // The result is at the top, and a player on a phone has scrolled down to the controls.
    scrollTo(0, 0);
    const paid = setTimeout(refresh, PAYOUT_MS);
    return () => clearTimeout(paid);
  }, [ended]);
  useEffect(() => setRefusal(""), [tickMs ?? turn]);
  // Orders name the turn on the screen, or a late change of mind would become the next turn's orders. It is a ref
  // because a board keeps the `send` that it was mounted with.
  const shownSeq = useRef<number | undefined>(undefined);
  shownSeq.current = router?.turns === "simultaneous" ? match.seq : undefined;

  async function send(move: unknown): Promise<SendOutcome> {
    setRefusal("");
    try {
      await client.match(match_id).move(move, { seq: shownSeq.current });
      return { ok: true };
    } catch (error) {
      const code = error instanceof ApiError ? error.code : "internal_error";
      const message = code === "conflict" ? TOO_LATE : explain(error);
      // A refusal under the board goes with its turn, which in a conflict has already ended.
      if (code === "conflict" && !tickMs) toast(message, { tone: "bad" });
      else setRefusal(message);
      return { ok: false, code, message };
    }
  }

  const canMove = match.status === "active" && (waitingFor.includes(viewer ?? "") || orders !== undefined);
  const mode = viewer ? "play" : "watch";
  const frame = {
    mode,
    view,
    viewer,
    players: seats,
    turn,
    canMove,
    waitingFor,
    orders,
    ended,
    stepMs: tickMs,
  } as const;
  const hidden = router?.spectators === "after_end" && !ended ? "until the match has ended" : "from you";
  return (
    <Page title={capitalised(match.router)} actions={<MatchActions match={match} router={router} />}>
      <div class="stack">
        <div class="card scoreboard">
          <Banner match={match} seats={seats} steady={tickMs !== undefined} />
          <Seats seats={seats} waitingFor={tickMs ? [] : waitingFor} result={match.result} />
        </div>
        {view === undefined
          ? <Empty>The board is hidden {hidden}.</Empty>
          : <GameBoard router={router} frame={frame} table={{ send, draft: draftOf(viewer ?? "", match_id) }} />}
        {refusal && !ended && <p class="refusal afloat" role="alert">{refusal}</p>}
      </div>
    </Page>
  );
}

/** A live match, for a player or a spectator. The client watches it again after each lost connection. */
export function MatchScreen({ id }: { id: string }): JSX.Element {
  const [{ match, error }, setState] = useState<{ match?: Match; error?: Error }>({});
  const [attempt, setAttempt] = useState(0);
  useEffect(() => client.match(id).watch((match) => setState({ match }), (error) => setState({ error })), [attempt]);
  if (error) return <Failure error={error} retry={() => setAttempt(attempt + 1)} />;
  if (!match) return <Loading />;
  return <Load from={() => settingOf(match)}>{(setting) => <MatchPage {...setting} match={match} />}</Load>;
}
