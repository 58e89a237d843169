import { cpuMs, median, timeOf } from "./measure.ts";
import { prepare, seatPairs, signInMany, startNineCells } from "./tables.ts";

/** How many matches run at once, of how many moves, for how many rounds after one that warms up. */
export interface Workload {
  matches: number;
  moves: number;
  rounds: number;
}

/** The medians over the rounds. */
export interface Throughput {
  movesPerSecond: number;
  /** Of the server's process, in microseconds. */
  cpuPerMove: number;
}

export function workload(quick: boolean): Workload {
  return quick ? { matches: 5, moves: 20, rounds: 1 } : { matches: 100, moves: 200, rounds: 5 };
}

/** A running server with its players. */
export interface Contender extends AsyncDisposable {
  pid?: number;
  /** Seats the players, and gives the function that plays a round. */
  seat(): Promise<() => Promise<unknown>>;
  /** Ends what a round has left running. */
  leave?(): Promise<void>;
}

/** Times each contender's rounds. They take turns, so that a slow minute of the machine falls on all alike. */
export async function measureInTurn({ matches, moves, rounds }: Workload, all: Contender[]): Promise<Throughput[]> {
  const measured: Throughput[][] = all.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, contender] of all.entries()) {
      const play = await contender.seat();
      const before = cpuMs(contender.pid);
      const ms = await timeOf(play);
      const cpuPerMove = (cpuMs(contender.pid) - before) * 1000 / (matches * moves);
      if (round > 0) measured[at].push({ movesPerSecond: matches * moves / ms * 1000, cpuPerMove });
      await contender.leave?.();
    }
  }
  return measured.map((own) => ({
    movesPerSecond: median(own.map(({ movesPerSecond }) => movesPerSecond)),
    cpuPerMove: median(own.map(({ cpuPerMove }) => cpuPerMove)),
  }));
}

/** Orrery, played through the typed client. */
export async function startOrrery(store: { url: string }, load: Workload): Promise<Contender> {
  await using starting = new AsyncDisposableStack();
  const server = starting.use(await startNineCells(store));
  const clients = starting.use(await signInMany(server, 2 * load.matches));
  const running = starting.move();
  return {
    pid: server.pid,
    async seat() {
      const tables = await seatPairs(server, clients, load.moves);
      const plays = await Promise.all(tables.map((table) => prepare(table, load.moves)));
      return () => Promise.all(plays.map((play) => play()));
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
