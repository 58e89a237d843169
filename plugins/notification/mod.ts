import { type MalformedIntent, notificationIntents } from "../../contracts/notification.ts";
import { definePlugin } from "../../contracts/plugin.ts";
import { usersPort } from "../../contracts/user.ts";
import { gauge } from "../kit/metrics.ts";
import { rejectionLog } from "../kit/rejections.ts";
import { scheduleGauges } from "../kit/schedule-gauges.ts";
import { entryTime } from "../kit/streams.ts";
import { type DueWorker, dueWorker } from "../kit/workers.ts";
import type { Deps } from "./deps.ts";
import { removeExpired } from "./inbox.ts";
import { intentConsumer } from "./intake.ts";
import { DUE_ROUTES, EXPIRING, GROUP, NOTIFICATION } from "./records.ts";
import { Registry } from "./registry.ts";
import { attemptRoute } from "./retries.ts";
import { notificationEndpoints } from "./routes.ts";
import { settings } from "./settings.ts";

const JOBS = [
  { name: "publish routes", index: DUE_ROUTES, pollMs: 500, job: attemptRoute },
  { name: "remove old notifications", index: EXPIRING, pollMs: 60_000, job: removeExpired },
];

/** Turns intents into push events, mail commands and inbox items. */
export const notification = definePlugin({
  name: "notification",
  settings,
  needs: { users: usersPort },
  setup({ settings, ports: { users }, store, clock, log, host }) {
    const workers = new Map<string, DueWorker>();
    const wake: Deps["wake"] = (index, atMs) => workers.get(index)?.wake(atMs);
    const deps: Deps = { store, clock, log, host, settings, users, types: new Registry(host), wake };
    for (const { job, ...jobs } of JOBS) {
      const run = ({ member }: { member: string }): Promise<void> => job(deps, member);
      workers.set(jobs.index, dueWorker(deps, { ...jobs, partition: NOTIFICATION, concurrency: 64, run }));
    }
    const malformed = rejectionLog<MalformedIntent>(deps, NOTIFICATION, settings.NOTIFICATION_DEAD_LETTER_TTL);
    const gauges = [
      scheduleGauges(deps, "notification.route_schedule", store.read(NOTIFICATION), [DUE_ROUTES]),
      gauge("notification.intent_stream.oldest_unprocessed_age_ms", log, async () => {
        const { oldestId } = await store.streams.progress(notificationIntents.name, GROUP);
        return oldestId ? Math.max(0, clock.now() - entryTime(oldestId)) : 0;
      }),
    ];
    return {
      routes: notificationEndpoints(deps, malformed),
      consumers: [intentConsumer(deps, malformed)],
      workers: [...workers.values()],
      stop: () => gauges.forEach((stop) => stop()),
    };
  },
});
