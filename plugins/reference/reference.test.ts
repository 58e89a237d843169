import assert from "node:assert/strict";
import { Validator } from "@seriousme/openapi-schema-validator";
import { defineRoute, handle, z } from "../../mod.ts";
import { inCheckout, runOrrery } from "../../tests/support/process.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOn } from "../../tests/support/stores.ts";
import { bundledRoutes, bundledStreams } from "./catalog.ts";

Deno.test("an outside validator accepts the OpenAPI, which has every route once", async () => {
  const description = JSON.parse((await runOrrery(["openapi"])).stdout);
  assert.deepEqual(await new Validator().validate(description), { valid: true });
  const operations = Object.values(description.paths).flatMap(Object.values);
  assert.equal(new Set(operations.map(({ operationId }) => operationId)).size, bundledRoutes.length);
  assert.doesNotMatch(JSON.stringify(description), /"\$ref":"#(?!\/components)/);
});

Deno.test("the catalog has every stream", () => {
  const declared = (folder) =>
    [...Deno.readDirSync(folder)].filter(({ name }) => !name.endsWith(".test.ts")).flatMap(({ name, isDirectory }) =>
      isDirectory
        ? declared(`${folder}/${name}`)
        : [...Deno.readTextFileSync(`${folder}/${name}`).matchAll(/= defineStream\(\{\s*name: "(.*?)"/g)].map((
          [, stream],
        ) => stream)
    );
  assert.deepEqual(
    bundledStreams.map(({ name }) => name).sort(),
    ["contracts", "plugins"].flatMap((folder) => declared(inCheckout(folder))).sort(),
  );
});

testOn("sqlite", "the served descriptions have what the server answers, an author's routes included", async (store) => {
  const Die = z.object({
    sides: z.int(),
    get next() {
      return Die.optional();
    },
  }).meta({ id: "Die" });
  const route = defineRoute({
    kind: "open",
    method: "POST",
    path: "/api/v1/dice",
    summary: "Roll <b>it</b> with `<i>`",
    body: z.object({ die: Die, wish: z.json() }),
    reply: z.int(),
  });
  let answered;
  const dice = {
    name: "dice",
    setup: ({ host }) => ({
      routes: [handle(route, () => 4)],
      start: () =>
        void (answered = host.contributions().flatMap(({ routes = [] }) => routes.map(({ route }) => route))),
    }),
  };
  await using server = await startTestServer(store, { plugins: [dice] });
  assert.deepEqual(bundledRoutes.filter(({ route }) => !answered.includes(route)), []);
  const { paths } = (await server.open("GET /openapi.json")).body;
  const { schema } = paths[route.path].post.requestBody.content["application/json"];
  assert.deepEqual(schema.properties.die.properties, { sides: { type: "integer" }, next: {} });
  assert.doesNotMatch(JSON.stringify(schema), /\$ref|\$defs/);
  assert.deepEqual(answered.filter(({ reply, method, path }) => reply && !paths[path]?.[method.toLowerCase()]), []);
  assert.equal((await server.open("GET /asyncapi.json")).body.asyncapi, "3.0.0");

  const page = (await server.open("GET /docs")).body;
  assert.match(page, /Roll &lt;b&gt;it&lt;\/b&gt; with <code>&lt;i&gt;<\/code>/);
  assert.doesNotMatch(page, /<script|(href|src)="(https?:)?\/\//);
});
