import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readBody } from "./body.ts";

/** What `readBody` makes of these bytes from a socket, with a limit of 100: the body's length, or its refusal. */
async function outcomeOf(bytes) {
  const outcome = Promise.withResolvers();
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    outcome.resolve(await readBody(request, 100).then(({ length }) => length, ({ message }) => message));
    return new Response();
  });
  using connection = await Deno.connect(server.addr);
  await connection.write(bytes);
  return await outcome.promise;
}

const http1 = (lengths, size) =>
  Buffer.from(
    `POST / HTTP/1.1\r\nHost: x\r\n${lengths.map((n) => `Content-Length: ${n}\r\n`).join("")}\r\n${"x".repeat(size)}`,
  );

const [DATA, HEADERS, RESET, SETTINGS] = [0, 1, 3, 4];
const [END_STREAM, END_HEADERS] = [1, 4];

const frame = (type, flags, payload) => [
  ...[0, payload.length >> 8, payload.length & 255, type, flags],
  ...[0, 0, 0, type === SETTINGS ? 0 : 1],
  ...payload,
];

/** Frame by frame, since a client library would not send these. */
function http2(lengths, size, { reset = false } = {}) {
  const head = Object.entries({ ":method": "POST", ":scheme": "http", ":authority": "x", ":path": "/" });
  const literal = (text) => [text.length, ...Buffer.from(text)];
  const headers = [...head, ...lengths.map((n) => ["content-length", `${n}`])];
  return Uint8Array.from([
    ...Buffer.from("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"),
    ...frame(SETTINGS, 0, []),
    ...frame(HEADERS, END_HEADERS, headers.flatMap(([name, value]) => [0, ...literal(name), ...literal(value)])),
    ...frame(DATA, reset ? 0 : END_STREAM, Buffer.alloc(size)),
    ...reset ? frame(RESET, 0, [0, 0, 0, 0]) : [],
  ]);
}

Deno.test("a body is held to the limit, however often its length is declared", async () => {
  for (const request of [http1, http2]) {
    assert.equal(await outcomeOf(request([100], 100)), 100);
    assert.equal(await outcomeOf(request([100, 100], 100)), 100);
    assert.match(await outcomeOf(request([101, 101], 101)), /at most 100 bytes/);
  }
  assert.match(await outcomeOf(http2([], 101)), /at most 100 bytes/);
});

Deno.test("an HTTP/2 body that is not as long as declared is refused", async () => {
  for (const request of [http2([5, 500], 500), http2([50], 5), http2([50], 5, { reset: true })]) {
    assert.match(await outcomeOf(request), /cut off/);
  }
});
