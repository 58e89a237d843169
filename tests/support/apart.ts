import { SERVICE_NAMES, SERVICES } from "../../services/host/topology.ts";
import { httpTo, type Send } from "./http.ts";
import { ServerProcess } from "./process.ts";
import { freePort } from "./tools.ts";

const INTERNAL_TOKEN = "internal-token-of-the-tests";

/** Settings under which the seven services find one another, and each one's internal URL. */
export function apartSettings(): { env: Record<string, string>; internalUrls: string[] } {
  const env: Record<string, string> = { ORRERY_INTERNAL_TOKEN: INTERNAL_TOKEN };
  for (const service of SERVICE_NAMES) {
    const [publicAddr, internalAddr] = [freePort(), freePort()].map((port) => `127.0.0.1:${port}`);
    const { prefix } = SERVICES[service];
    env[`${prefix}PUBLIC_HTTP_ADDR`] = publicAddr;
    env[`${service === "gateway" ? "ORRERY_" : prefix}INTERNAL_HTTP_ADDR`] = internalAddr;
    env[`ORRERY_${service.toUpperCase()}_PUBLIC_URL`] = `http://${publicAddr}`;
    env[`ORRERY_${service.toUpperCase()}_URL`] = `http://${internalAddr}`;
  }
  return { env, internalUrls: SERVICE_NAMES.map((service) => env[`ORRERY_${service.toUpperCase()}_URL`]) };
}

/** Calls whichever of the services has the route. */
export function anyInternal(urls: string[]): Send {
  return async (...request) => {
    let refusal;
    for (const url of urls) {
      const reply = await httpTo(url, { authorization: `Bearer ${INTERNAL_TOKEN}` })(...request);
      if (reply.status !== 405 && reply.body?.error?.message !== "no such route") return reply;
      if (!refusal || reply.status === 405) refusal = reply;
    }
    return refusal as Awaited<ReturnType<Send>>;
  };
}

/** The seven services as seven processes, started all at once and so in no order. */
export async function startProcessesApart(
  store: { url: string },
  more: Record<string, string> = {},
): Promise<{ publicUrl: string; internal: Send; processes: Record<string, ServerProcess> } & AsyncDisposable> {
  const { env, internalUrls } = apartSettings();
  await using started = new AsyncDisposableStack();
  const processes = SERVICE_NAMES.map((name) =>
    started.use(ServerProcess.prepare(store, { env: { ...env, ...more }, services: [name] }))
  );
  await Promise.all(processes.map((process) => process.restart()));
  const kept = started.move();
  return {
    publicUrl: env.ORRERY_GATEWAY_PUBLIC_URL,
    internal: anyInternal(internalUrls),
    processes: Object.fromEntries(SERVICE_NAMES.map((name, at) => [name, processes[at]])),
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}
