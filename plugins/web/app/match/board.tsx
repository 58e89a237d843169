import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Board, BoardFrame, BoardModule, BoardTable } from "../../../../contracts/board.ts";
import type { RouterListing } from "../../../../contracts/matches.ts";
import controls from "../styles/controls.css" with { type: "text" };
import { openDialog } from "../ui/dialog.tsx";
import { SchemaForm } from "../ui/form.tsx";
import { explain } from "../ui/format.ts";
import { Loading, useLoad } from "../ui/load.tsx";
import { Verbatim } from "../ui/page.tsx";

/** A seat, as the app knows it. */
export interface Seated {
  player: string;
  name: string;
}

interface BoardProps {
  /** Unset if the server has not loaded the game. */
  router?: RouterListing;
  frame: Omit<BoardFrame, "players"> & { players: Seated[] };
  /** Unset in a replay. */
  table?: Omit<BoardTable, "signal">;
}

const NO_TABLE: Omit<BoardTable, "signal"> = {
  send: () => Promise.resolve({ ok: false, code: "conflict", message: "A replay takes no moves." }),
  draft: { load: () => undefined, save: () => {} },
};

const darkness = matchMedia("(prefers-color-scheme: dark)");
const isDark = signal(darkness.matches);
darkness.addEventListener("change", () => isDark.value = darkness.matches);

function sheetOf(css = ""): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  return sheet;
}

/** An author's board, in a shadow root of its own. */
function Mounted(
  { module, frame, table = NO_TABLE, onError }: BoardProps & { module: BoardModule; onError(error: unknown): void },
): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const board = useRef<Board | undefined>(undefined);
  const guarded = (work: (host: HTMLElement) => void): void => {
    try {
      if (host.current) work(host.current);
    } catch (error) {
      reportError(error);
      onError(error);
    }
  };
  useLayoutEffect(() => {
    const leaving = new AbortController();
    guarded((host) => {
      const shadow = host.attachShadow({ mode: "open" });
      shadow.adoptedStyleSheets = [sheetOf(controls), sheetOf(module.css)];
      const root = shadow.appendChild(document.createElement("div"));
      board.current = module.mount(root, { ...table, signal: leaving.signal });
    });
    return () => leaving.abort();
  }, []);
  const { view, orders, ...small } = frame;
  useLayoutEffect(() =>
    guarded((host) => {
      const style = getComputedStyle(host);
      const colorOf = (seat: number): string => style.getPropertyValue(`--seat-${seat % 16}`).trim();
      board.current?.update({
        ...frame,
        players: frame.players.map((one, seat) => ({ ...one, color: colorOf(seat) })),
      });
    }), [view, orders, JSON.stringify(small), isDark.value]);
  return <div ref={host} />;
}

/** What makes any router playable: its view as JSON, and a form from its move schema. */
function PlainBoard({ router, frame, table }: BoardProps): JSX.Element {
  return (
    <div class="halves">
      <Verbatim value={frame.view} />
      {table && frame.mode === "play" && !frame.ended && (
        <fieldset class="bare stack" disabled={!frame.canMove}>
          <SchemaForm schema={router?.move ?? {}} submit="Send move" run={table.send} />
          {frame.orders !== undefined && (
            <div class="field">
              Your orders for this turn
              <Verbatim value={frame.orders} />
            </div>
          )}
        </fieldset>
      )}
    </div>
  );
}

/** A game's `board.js`, or false where it has none. */
function useBoardModule(router?: RouterListing): { data?: BoardModule | false; error?: unknown } {
  const url = router?.has_board && `/api/v1/public/routers/${router.name}/board.js`;
  return useLoad<BoardModule | false>({ from: async () => url ? await import(url) : false, given: url });
}

/** A button for the board's `help`, if it has any. */
export function HowToPlay({ router }: { router?: RouterListing }): JSX.Element | null {
  const { help } = useBoardModule(router).data || {};
  if (typeof help !== "string") return null;
  const paragraphs = help.split(/\n\s*\n/).map((text, at) => <p key={at}>{text}</p>);
  return <button type="button" onClick={() => openDialog("How to play", paragraphs)}>How to play</button>;
}

/** A game's board. Where it has none, or its board fails, the match goes on with the plain one. */
export function GameBoard(props: BoardProps): JSX.Element {
  const loaded = useBoardModule(props.router);
  const [thrown, setThrown] = useState<unknown>(undefined);
  const error = thrown ?? loaded.error;
  return (
    <section class="card board" aria-label="Board">
      {!!error && <p class="refusal" role="alert">This game's board has failed: {explain(error)}</p>}
      {error || !props.router?.has_board
        ? <PlainBoard {...props} />
        : loaded.data
        ? <Mounted {...props} module={loaded.data} onError={setThrown} />
        : <Loading />}
    </section>
  );
}
