import { authRoutes } from "../../../contracts/auth.ts";
import { CLIENT_IP_HEADER } from "../../../contracts/gateway.ts";
import type { RouteListing } from "../../../contracts/host.ts";
import { parseJsonBody, readBody } from "../../kit/body.ts";
import { countCodeRequest } from "../code-limit.ts";
import type { Deps } from "../deps.ts";
import type { Visitor } from "./visitor.ts";

/** The name under which the client reached us, on every request that is forwarded. */
export const HOST_HEADER = "x-forwarded-host";

/** What a service would take for the gateway's own word, and what concerns only the client's connection. */
const DROPPED = new RegExp(
  "^(x-user-id|x-client-ip|x-real-ip|x-forwarded-.*|forwarded|authorization|origin|host|traceparent|tracestate|" +
    "baggage|connection|content-length|expect|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade)$",
);

/** A request at the edge. `url` is normalised, and is both what is matched and what is forwarded. */
export interface Incoming {
  request: Request;
  url: URL;
  visitor: Visitor;
}

async function bodyOf(
  deps: Deps,
  { path }: RouteListing,
  { request, visitor }: Incoming,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (request.method === "GET" || request.method === "HEAD") return undefined;
  const { settings } = deps;
  const isSignIn = path.startsWith("/api/v1/public/auth/");
  const maxBytes = isSignIn ? settings.GATEWAY_MAX_SIGN_IN_BODY_BYTES : settings.GATEWAY_MAX_BODY_BYTES;
  const body = await readBody(request, maxBytes, settings.GATEWAY_BODY_TIMEOUT);
  // A plugin's plain Hono app may take forms or files, and does not check JSON as a declared route does.
  if (/json\s*(;|$)/i.test(request.headers.get("content-type") ?? "")) {
    parseJsonBody(body, settings.GATEWAY_MAX_JSON_DEPTH);
  }
  if (path === authRoutes.sendCode.path) await countCodeRequest(deps, body, visitor.network);
  return body;
}

/** Reads a request's body within the limits, and hands the request to its route's service. */
export async function forward(deps: Deps, route: RouteListing, incoming: Incoming, userId?: string): Promise<Response> {
  const { request, url, visitor } = incoming;
  const headers = new Headers([...request.headers].filter(([name]) => !DROPPED.test(name)));
  headers.set(CLIENT_IP_HEADER, visitor.address);
  headers.set(HOST_HEADER, visitor.host);
  if (userId) headers.set("x-user-id", userId);
  const body = await bodyOf(deps, route, incoming);
  if (body) headers.set("content-length", String(body.length));
  const target = `http://localhost${url.pathname}${url.search}`;
  return await deps.host.forward(route, new Request(target, { method: request.method, headers, body }));
}
