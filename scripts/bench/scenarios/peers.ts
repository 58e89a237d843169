import { RedisServer } from "../../../tests/support/redis-server.ts";
import { newStore } from "../../../tests/support/stores.ts";
import { startPeer } from "../peers/start-peer.ts";
import type { Figure, Scenario } from "../scenario.ts";
import { measureInTurn, startOrrery, type Throughput, workload } from "../throughput.ts";

function figures(name: string, { movesPerSecond, cpuPerMove }: Throughput): Figure[] {
  return [{ name, value: movesPerSecond, unit: "moves/s" }, {
    name: "  server CPU a move",
    value: cpuPerMove,
    unit: "µs",
  }];
}

const STORES = [
  { name: "SQLite", open: () => newStore("sqlite"), judged: true },
  { name: "Redis, appendfsync everysec", open: () => RedisServer.start(), judged: true },
  { name: "Redis, appendfsync always", open: () => RedisServer.start("--appendfsync", "always"), judged: false },
];

export default {
  about: "the workload of `moves` on Orrery, and on Colyseus and boardgame.io in memory; needs npm and redis-server",
  storeless: true,
  async run({ quick }) {
    const load = workload(quick);
    await using stack = new AsyncDisposableStack();
    const contenders = [stack.use(await startPeer("colyseus", load)), stack.use(await startPeer("boardgame", load))];
    for (const { open } of STORES) contenders.push(stack.use(await startOrrery(stack.use(await open()), load)));
    const [colyseus, boardgame, ...ours] = await measureInTurn(load, contenders);

    const ofStores = STORES.flatMap(({ name, judged }, at) => {
      const against = (peer: string, { movesPerSecond }: Throughput, atLeast: number): Figure => ({
        name: `  against ${peer}`,
        value: ours[at].movesPerSecond / movesPerSecond,
        unit: "×",
        target: judged ? { atLeast } : undefined,
      });
      const ratios = [against("Colyseus", colyseus, 0.6), against("boardgame.io", boardgame, 2.5)];
      return [...figures(`Orrery on ${name}`, ours[at]), ...ratios];
    });
    return [...figures("Colyseus 0.17", colyseus), ...figures("boardgame.io 0.50", boardgame), ...ofStores];
  },
} satisfies Scenario;
