import { html, raw } from "hono/html";
import { ClientFrame, EVENTS_PATH, ServerFrame } from "../../contracts/gateway.ts";
import type { Route } from "../../contracts/route.ts";
import { entryOf, framesOf } from "./asyncapi.ts";
import { bundledStreams, type NamedRoute } from "./catalog.ts";
import { fieldsOf, type JsonSchema, toJsonSchema, variantsOf } from "./json-schema.ts";
import style from "./page.css" with { type: "text" };

export { style };

const CONVENTIONS = 'Bodies are strict JSON. A refusal is `{"error":{"code","message"}}`. `?` marks an optional field.';

type Markup = ReturnType<typeof html>;

/** A schema in a few words: `string[]`, `"open" | "closed"`. */
function typeName(schema: JsonSchema): string {
  if (schema.oneOf ?? schema.anyOf) return [...new Set(variantsOf(schema).map(typeName))].join(" | ");
  if (schema.enum ?? "const" in schema) {
    return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(" | ");
  }
  return schema.type === "array" ? `${typeName(schema.items as JsonSchema ?? {})}[]` : String(schema.type ?? "any");
}

/** Descriptions mark code as Markdown does, for the tools that read the OpenAPI. */
function prose(text = ""): Markup[] {
  return text.split("`").map((part, at) => at % 2 ? html`<code>${part}</code>` : html`${part}`);
}

/** The fields of an object, of each object in a union, or of an array's items. */
function fields(schema: JsonSchema): Markup[] {
  if (schema.type === "array") return fields(schema.items as JsonSchema ?? {});
  if (schema.oneOf ?? schema.anyOf) return variantsOf(schema).flatMap(fields);
  const rows = fieldsOf(schema).map(({ name, required, schema }) =>
    html`<li><code>${name}${required ? "" : "?"}</code> <span class="type">${typeName(schema)}</span>
      ${prose(schema.description)}${fields(schema)}</li>`
  );
  return rows.length > 0 ? [html`<ul>${rows}</ul>`] : [];
}

function entry(label: string, name: string, summary: string | undefined, body: unknown): Markup {
  return html`<details><summary><b>${label}</b><code>${name}</code><span>${
    prose(summary)
  }</span></summary>${body}</details>`;
}

function routeEntry(route: Route): Markup {
  const parts = [["Query", route.query], ["Headers", route.headers], ["Body", route.body]] as const;
  const caller = {
    open: "Anyone may call it.",
    player: "Needs an access token.",
    internal: "On the internal listener.",
  };
  return entry(route.method, route.path, route.summary, [
    html`<p>${caller[route.kind]}</p>`,
    parts.map(([title, schema]) => schema && html`<h4>${title}</h4>${fields(toJsonSchema(schema, "input"))}`),
    route.reply && html`<h4>Reply ${route.status ?? 200}</h4>${fields(toJsonSchema(route.reply, "output"))}`,
    Object.entries(route.errors ?? {}).map(([status, codes]) => html`<p><b>${status}</b> ${codes.join(", ")}</p>`),
  ]);
}

function sections(routes: NamedRoute[]): Array<[title: string, body: unknown]> {
  const byPlugin = (internal: boolean): Markup[] =>
    [...Map.groupBy(routes.filter(({ route }) => (route.kind === "internal") === internal), ({ plugin }) => plugin)]
      .map(([plugin, own]) => html`<h3>${plugin}</h3>${own.map(({ route }) => routeEntry(route))}`);
  const frames = (label: string, listed: ReturnType<typeof framesOf>): Markup[] =>
    listed.map(([type, frame]) => entry(label, type, frame.description, fields(frame)));
  return [
    ["Players", byPlugin(false)],
    ["Socket", [
      html`<p><code>GET ${EVENTS_PATH}</code> upgrades to a WebSocket of JSON text frames.</p>`,
      frames("CLIENT", framesOf(ClientFrame, "input")),
      frames("SERVER", framesOf(ServerFrame, "output")),
    ]],
    ["Operators", [
      html`<p>An admin reaches <code>/api/v1/X</code> through the gateway as <code>/api/v1/admin/X</code>.</p>`,
      byPlugin(true),
    ]],
    ["Streams", bundledStreams.map((stream) => entry("STREAM", stream.name, stream.summary, fields(entryOf(stream))))],
  ];
}

/** The whole API as one page that needs no script and no other host. */
export async function referencePage(routes: NamedRoute[]): Promise<string> {
  const parts = sections(routes);
  const links = parts.map(([title]) => html`<a href="#${title.toLowerCase()}">${title}</a>`);
  const bodies = parts.map(([title, body]) => html`<h2 id="${title.toLowerCase()}">${title}</h2>${body}`);
  const sheet = raw(`<style>${style}</style>`);
  return String(
    await html`
      <!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <title>Orrery API</title>
          ${sheet}
        </head>
        <body>
          <header>
            <h1>Orrery API</h1>
            <nav>${links}<a href="openapi.json">OpenAPI</a><a href="asyncapi.json">AsyncAPI</a></nav>
          </header>
          <main><p>${prose(CONVENTIONS)}</p>${bodies}</main>
        </body>
      </html>
    `,
  );
}
