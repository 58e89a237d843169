import { ApiError } from "../../contracts/api-error.ts";
import { ErrorBody } from "../../contracts/errors.ts";
import type { RouteListing } from "../../contracts/host.ts";
import type { Route } from "../../contracts/route.ts";
import { messageOf, notFound, unavailable } from "../../plugins/kit/errors.ts";
import { currentTrace, requestIdFrom } from "../../plugins/kit/tracing.ts";
import type { Call } from "./endpoints.ts";
import { GUARD_HEADER } from "./guard.ts";
import type { HostSettings } from "./host-settings.ts";
import { listenerOf } from "./route-table.ts";

/** Longer than a router's hook and a store's timeout together. */
const CALL_TIMEOUT_MS = 15_000;

function textEntries(values: unknown): Array<[string, string]> {
  return Object.entries(values ?? {}).filter(([, value]) => value !== undefined).map((
    [name, value],
  ) => [name, String(value)]);
}

/** A parameter as one path segment. A URL would swallow these three, and the call would reach another route. */
function segment(value = ""): string {
  if (/^\.{0,2}$/.test(value)) throw notFound("no such route");
  return encodeURIComponent(value.toWellFormed());
}

/** The services that run in other processes, reached over HTTP. */
export class Peers {
  readonly #settings: HostSettings;

  constructor(settings: HostSettings) {
    this.#settings = settings;
  }

  /** Sends a request, and reads its whole reply. A service that is away, or refuses our token, is a 503. */
  async #send(
    route: Pick<RouteListing, "service" | "kind">,
    target: string,
    init: RequestInit & { headers: Headers },
    timeoutMs = CALL_TIMEOUT_MS,
  ): Promise<Response> {
    const base = this.#settings.urls[route.service]?.[listenerOf(route)];
    const token = this.#settings.ORRERY_INTERNAL_TOKEN;
    const { request_id, traceparent } = currentTrace();
    if (token) init.headers.set("authorization", `Bearer ${token}`);
    if (request_id) init.headers.set("x-request-id", requestIdFrom(request_id));
    if (traceparent) init.headers.set("traceparent", traceparent);
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs);
    try {
      if (!base) throw new Error("its URL is not set");
      const response = await fetch(base + target, { ...init, redirect: "manual", signal: late.signal });
      const body = response.body && await response.arrayBuffer();
      if (response.headers.has(GUARD_HEADER)) {
        throw new Error("it refuses us: give all services one ORRERY_INTERNAL_TOKEN");
      }
      return new Response(body, response);
    } catch (cause) {
      throw unavailable(new Error(`service ${route.service} at ${base}: ${messageOf(cause)}`, { cause }));
    } finally {
      clearTimeout(timer);
    }
  }

  async forward(route: RouteListing, request: Request): Promise<Response> {
    const { pathname, search } = new URL(request.url);
    const headers = new Headers(request.headers);
    for (const name of ["host", "origin", "connection", "content-length", "transfer-encoding", "accept-encoding"]) {
      headers.delete(name);
    }
    const body = request.body && await request.arrayBuffer();
    return await this.#send(route, pathname + search, { method: request.method, headers, body });
  }

  /** Calls a route as a port does: its reply parsed, and its refusal thrown. */
  async call(service: string, route: Route, call: Call): Promise<unknown> {
    const path = route.path.replace(/\{(\w+)\}/g, (_, name) => segment(call.params?.[name]));
    const query = new URLSearchParams(textEntries(call.query));
    const headers = new Headers(textEntries({ ...call.headers ?? {}, "x-user-id": call.user }));
    const init = { method: route.method, headers, body: JSON.stringify(call.body) };
    const response = await this.#send(
      { service, kind: route.kind },
      query.size ? `${path}?${query}` : path,
      init,
      call.timeoutMs,
    );
    if (response.ok && !route.reply) return response;
    const reply = await response.json().catch((cause) => {
      throw unavailable(new Error(`service ${service} answered ${response.status}, and not in JSON`, { cause }));
    });
    if (response.ok) return reply;
    const refusal = ErrorBody.safeParse(reply).data?.error;
    if (!refusal) throw unavailable(new Error(`service ${service} answered ${response.status}`));
    throw new ApiError(response.status, refusal.code, refusal.message);
  }
}
