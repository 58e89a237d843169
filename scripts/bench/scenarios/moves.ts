import type { Scenario } from "../scenario.ts";
import { measureInTurn, startOrrery, workload } from "../throughput.ts";

export default {
  about: "100 two-player matches at once over sockets, 200 moves each; the median of five rounds",
  async run({ store, quick }) {
    const load = workload(quick);
    await using orrery = await startOrrery(store, load);
    const [{ movesPerSecond, cpuPerMove }] = await measureInTurn(load, [orrery]);
    return [
      { name: "durable moves", value: movesPerSecond, unit: "a second", target: { atLeast: 5000 } },
      { name: "server CPU a move", value: cpuPerMove, unit: "µs" },
    ];
  },
} satisfies Scenario;
