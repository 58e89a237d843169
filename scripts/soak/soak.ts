import type { Random } from "orrery";
import { systemClock, within } from "../../plugins/kit/clock.ts";
import { lazyRandom } from "../../plugins/matches/rules/random.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { signIn } from "../../tests/support/players.ts";
import { inCheckout, ServerProcess } from "../../tests/support/process.ts";
import { RedisServer } from "../../tests/support/redis-server.ts";
import { newStore } from "../../tests/support/stores.ts";
import { TcpProxy } from "../../tests/support/tcp-proxy.ts";
import { audit, auditTokens } from "./audit.ts";
import { type Journal, play } from "./player.ts";

/** How long the players get to finish their matches, and the wallet to pay them. */
const WIND_DOWN_MS = 90_000;

/** What a soak does. */
export interface SoakOptions {
  store: "sqlite" | "redis";
  /** It ends after this many kills, or after `seconds`, whichever comes first. */
  kills: number;
  seconds: number;
  players: number;
  seed: string;
  /** Runs the servers with `planted-bug.ts`. */
  plantBug?: boolean;
}

/** What a soak did, and all that it found wrong. */
interface SoakReport {
  faults: Record<string, number>;
  moves: number;
  matches: number;
  problems: string[];
}

interface Rig {
  nodes: ServerProcess[];
  /** What the players connect to: one for each node. */
  fronts: TcpProxy[];
  faults: Record<string, (random: Random) => unknown>;
}

/** One node on SQLite, or two on a Redis that syncs every write, with a proxy on each wire. */
async function setUp({ store, plantBug }: SoakOptions, owned: AsyncDisposableStack): Promise<Rig> {
  const redis = store === "redis" ? owned.use(await RedisServer.start("--appendfsync", "always")) : undefined;
  const back = redis && owned.use(await TcpProxy.before(redis.url));
  const url = back?.through(redis?.url ?? "") ?? owned.use(await newStore("sqlite")).url;
  const env = {
    ORRERY_ROUTERS: inCheckout("scripts/soak/game.ts"),
    ORRERY_PLUGINS: plantBug ? inCheckout("scripts/soak/planted-bug.ts") : "",
    ORRERY_STORE_TIMEOUT: "2s",
    WALLET_STARTING_BALANCE: "100000",
  };
  const nodes = Array.from({ length: redis ? 2 : 1 }, () => owned.use(ServerProcess.prepare({ url }, { env })));
  await Promise.all(nodes.map((node) => node.restart()));
  const fronts = await Promise.all(nodes.map(async ({ publicUrl }) => owned.use(await TcpProxy.before(publicUrl))));
  const anyOf = <T>(items: T[], random: Random): T => items[random.int(0, items.length - 1)];
  return {
    nodes,
    fronts,
    faults: {
      "node kills": (random) => anyOf(nodes, random).restart(),
      "cuts of players' connections": (random) => anyOf(fronts, random).cut(),
      ...redis && back && {
        "Redis kills": () => redis.restart(),
        "cuts of Redis's connections": () => back.cut(),
        "lost replies to commits": () => back.dropReplyTo(/receipt/),
      },
    },
  };
}

async function injectFaults({ faults }: Rig, options: SoakOptions, journal: Journal): Promise<Record<string, number>> {
  const random = lazyRandom(() => `${options.seed} faults`);
  const counts = Object.fromEntries(Object.keys(faults).map((name) => [name, 0]));
  const deadline = Date.now() + options.seconds * 1000;
  let deck: string[] = [];
  for (let kills = 0; kills < options.kills && Date.now() < deadline;) {
    // A fault that finds nobody playing would prove nothing.
    const moves = journal.moves.size + random.int(10, 100);
    while (journal.moves.size < moves && Date.now() < deadline) await systemClock.sleep(5);
    if (deck.length === 0) deck = random.shuffle(Object.keys(faults));
    const [name] = deck.splice(0, 1);
    await faults[name](random);
    counts[name]++;
    if (name.endsWith("kills")) kills++;
  }
  return counts;
}

/** Has seeded players play while processes are killed and connections cut, and then checks that nothing was lost. */
export async function soak(options: SoakOptions): Promise<SoakReport> {
  await using owned = new AsyncDisposableStack();
  const rig = await setUp(options, owned);
  const [{ internal }] = rig.nodes;
  const clients = await Promise.all(Array.from({ length: options.players }, async (_, at) => {
    const { port } = rig.fronts[at % rig.fronts.length];
    return owned.use(await signIn({ publicUrl: `http://127.0.0.1:${port}`, internal }));
  }));

  const journal: Journal = { moves: new Map(), surprises: [] };
  const ending = new AbortController();
  const note = (error: unknown): void => void journal.surprises.push(String(error));
  const playing = clients.map((client, at) =>
    play(client, lazyRandom(() => `${options.seed} ${at}`), journal, ending.signal).catch(note)
  );
  const faults = await injectFaults(rig, options, journal).finally(() => ending.abort());

  await within(WIND_DOWN_MS, Promise.all(playing), () => new Error("the players could not finish their matches")).catch(
    note,
  );
  await eventually(async () => {
    if ((await auditTokens(internal)).held > 0) throw new Error("stakes are still held");
  }, WIND_DOWN_MS).catch(note);
  return { faults, moves: journal.moves.size, ...await audit(internal, clients.map(({ userId }) => userId), journal) };
}
