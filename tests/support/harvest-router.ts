import { defineRouter, z } from "orrery";

/** What a test holds the router's hooks to. */
export const script = { failTurns: false, beforeVerdict: (): void | Promise<void> => {} };

/** A campaign of two or three, in which each sows grain for `turns` turns. */
export const harvest = defineRouter({
  name: "harvest",
  version: "1.4.0",
  turns: "simultaneous",
  config: z.strictObject({ turns: z.int().default(2) }),
  move: z.strictObject({ sow: z.int().min(0) }),
  async validateQueue({ length }) {
    await script.beforeVerdict();
    if (length > 3) return { status: "error", reason: "three fields only" };
    return length < 2 ? { status: "not_ready" } : { status: "ready", wait_ms: 86_400_000 };
  },
  startGame(seats, { config }) {
    return { left: config.turns, grain: Object.fromEntries(seats.map(({ player }) => [player, 1])) };
  },
  toMove: ({ grain }) => Object.keys(grain),
  resolveTurn({ left, grain }, orders) {
    if (script.failTurns) throw new Error("locusts");
    for (const [player, { sow }] of Object.entries(orders)) grain[player] += sow;
    return { left: left - 1, grain };
  },
  gameView: ({ grain }, viewer) => ({ grain: viewer && grain[viewer] }),
  gameResult: ({ left }) => left > 0 ? { status: "active" } : { status: "complete", balances: [] },
  stats: ({ grain }) => Object.entries(grain).map(([user_id, grain]) => ({ user_id, grain })),
});
