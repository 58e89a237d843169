import type { MalformedCommand } from "../../contracts/mail.ts";
import { definePlugin } from "../../contracts/plugin.ts";
import { rejectionLog } from "../kit/rejections.ts";
import { scheduleGauges } from "../kit/schedule-gauges.ts";
import { type DueWorker, dueWorker } from "../kit/workers.ts";
import { attemptDelivery } from "./attempts.ts";
import { commandConsumer } from "./commands.ts";
import type { Deps } from "./deps.ts";
import { providerFor } from "./provider.ts";
import { EXPIRING, MAIL, QUEUES } from "./records.ts";
import { removeExpired } from "./retention.ts";
import { mailEndpoints } from "./routes.ts";
import { settings } from "./settings.ts";
import { bundledTemplates } from "./templates/bundled.ts";
import { readTemplateFolder } from "./templates/folder.ts";
import { Templates } from "./templates/templates.ts";

const RETENTION_POLL_MS = 60_000;

function sender(deps: Deps, queue: string): DueWorker {
  return dueWorker(deps, {
    name: `send mail from ${queue}`,
    partition: MAIL,
    index: queue,
    concurrency: deps.settings.MAIL_ATTEMPT_WORKER_CONCURRENCY,
    run: ({ member }, signal) => attemptDelivery(deps, queue, member, signal),
  });
}

/** Stores, renders, sends and retries outbound mail. */
export const mail = definePlugin({
  name: "mail",
  settings,
  devDefaults: { MAIL_SMTP_MODE: "console" },
  async setup({ settings, store, clock, log }) {
    const own = settings.MAIL_TEMPLATE_DIR ? await readTemplateFolder(settings.MAIL_TEMPLATE_DIR) : [];
    const deps: Deps = {
      store,
      clock,
      log,
      settings,
      templates: new Templates([...bundledTemplates, ...own]),
      provider: await providerFor(settings, clock, log),
      wake: (queue, atMs) => senders.get(queue)?.wake(atMs),
    };
    const senders = new Map<string, DueWorker>(Object.values(QUEUES).map((queue) => [queue, sender(deps, queue)]));
    const retention = dueWorker(deps, {
      name: "remove old mail",
      partition: MAIL,
      index: EXPIRING,
      pollMs: RETENTION_POLL_MS,
      run: ({ member }) => removeExpired(deps, member),
    });
    const malformed = rejectionLog<MalformedCommand>(deps, MAIL, settings.MAIL_ATTEMPT_TTL);
    return {
      routes: mailEndpoints(deps, malformed),
      consumers: [commandConsumer(deps, malformed)],
      workers: [...senders.values(), retention],
      stop: scheduleGauges(deps, "mail.attempt_schedule", store.read(MAIL), Object.values(QUEUES)),
    };
  },
});
