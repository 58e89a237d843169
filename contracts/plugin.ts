import type { Hono } from "hono";
import type { z } from "zod";
import type { Host } from "./host.ts";
import type { ApiOf, Port, Provision } from "./port.ts";
import type { Endpoint } from "./route.ts";
import type { Router } from "./router.ts";
import type { Clock, Logger, Mode } from "./runtime.ts";
import type { Store } from "./store.ts";
import type { Consumer } from "./stream.ts";

/** A background job. The host starts it again, after a pause, if it throws. */
export interface Worker {
  /** Names it in the log. */
  readonly name: string;
  /** Works until `signal` aborts. */
  run(signal: AbortSignal): Promise<void>;
}

/** What a plugin adds to the process. */
export interface Contribution {
  /** Routes made with `defineRoute` and `handle`: validated, and described in the OpenAPI. */
  routes?: Endpoint[];
  /** A plain Hono app for anyone. */
  open?: Hono;
  /** A plain Hono app for a signed-in user, whose id is in `X-User-ID`. */
  player?: Hono;
  /** A plain Hono app for operators and other services. */
  internal?: Hono;
  /** Its local ports, each made with `provide`. A port made of routes needs only the routes. */
  provides?: Provision[];
  /** Stream handlers, made with `consume` or `tail`. */
  consumers?: Consumer[];
  /** Background jobs. Every node runs its own, so one that must act once checks a record in a transaction. */
  workers?: Worker[];
  /** Games for the match host of this process. */
  routers?: Router[];
  /** The source of each game's board, a JavaScript module for the web app, by router name. */
  boards?: Record<string, string>;
  /** JSON for other plugins to find by topic with `host.published`, in this process or another. */
  publishes?: Record<string, unknown>;
  /** Takes over the public listener. One plugin of a process may: the gateway. */
  edge?: Edge;
  /** Runs once every port is bound, before the first request. */
  start?(): void | Promise<void>;
  /** Runs when shutdown begins, to end what would keep a listener open. */
  drain?(): void | Promise<void>;
  /** Runs last, once requests and workers have ended. */
  stop?(): void | Promise<void>;
}

/** Answers every request of the public listener but the health routes. */
export interface Edge {
  /** `peerAddress` is the IP address of the connection's other end, which may be a proxy. */
  fetch(request: Request, peerAddress: string): Response | Promise<Response>;
  /** A certificate chain and its key, as PEM. */
  tls?: { cert: string; key: string };
}

/** The ports that a plugin calls, under names of its choosing. */
export type Needs = Record<string, Port<unknown>>;

/** What `setup` is given. */
export interface PluginContext<Settings = unknown, Ports extends Needs = Needs> {
  /** The variables of the plugin's `settings` schema, parsed. */
  settings: Settings;
  /** Each port's functions, which can be called once every `setup` has run. */
  ports: { [Name in keyof Ports]: ApiOf<Ports[Name]> };
  /** Durable state, shared by all plugins. Keep to a partition of the plugin's own name. */
  store: Store;
  /** Read the time from this, so that tests can move it. */
  clock: Clock;
  log: Logger;
  /** The deployment around the plugin: its admins, and what other plugins publish. */
  host: Host;
  mode: Mode;
}

/** One capability of the server. */
export interface Plugin<Settings extends z.ZodObject = z.ZodObject, Ports extends Needs = Needs> {
  /** Names it in the log and in start-up errors. */
  readonly name: string;
  /** Its environment variables, by their whole names. A loose object also receives the variables it does not list. */
  readonly settings?: Settings;
  /** Values for `dev`, where the variable is unset. */
  readonly devDefaults?: Record<string, string>;
  /** The ports that it calls, which `setup` gets as `ports`. Start-up fails if one has no provider. */
  readonly needs?: Ports;
  /** Runs once at start-up. No port can be called yet: do that in `start`. */
  setup(context: PluginContext<z.output<Settings>, Ports>): Contribution | Promise<Contribution>;
}

/** Declares a plugin, typing its `setup` from its settings and needs. */
export function definePlugin<Settings extends z.ZodObject, Ports extends Needs>(
  plugin: Plugin<Settings, Ports>,
): Plugin<Settings, Ports> {
  return plugin;
}
