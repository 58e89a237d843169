import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { eventually } from "./eventually.ts";

export { default as tally } from "./tally.ts";

// deno-lint-ignore no-explicit-any -- a test asserts the shape itself
type Frame = any;

/** The event socket without the client, for tests of the frames themselves. */
export class RawSocket implements Disposable {
  /** What has arrived and has not been taken with `next`. */
  readonly frames: Frame[] = [];
  /** Resolves with the close code. */
  readonly closed: Promise<number>;
  readonly #socket: WebSocket;

  private constructor(socket: WebSocket) {
    this.#socket = socket;
    socket.onmessage = ({ data }) => this.frames.push(JSON.parse(data));
    this.closed = new Promise((resolve) => socket.addEventListener("close", ({ code }) => resolve(code)));
  }

  static open(url: string, headers: Record<string, string> = {}): Promise<RawSocket> {
    const socket = new WebSocket(`${url.replace(/^http/, "ws")}/api/v1/events`, { headers } as never);
    return new Promise((resolve, reject) => {
      const raw = new RawSocket(socket);
      socket.onopen = () => resolve(raw);
      socket.onerror = (event) => reject(new Error((event as ErrorEvent).message));
    });
  }

  /** A socket that has had its `ready`. */
  static async of(player: { url: string; token(): Promise<string> }, url = player.url): Promise<RawSocket> {
    const socket = await RawSocket.open(url);
    assert.equal((await socket.ask({ type: "auth", token: await player.token() })).type, "ready");
    return socket;
  }

  /** Text and bytes go as they are, and anything else as JSON. */
  send(frame: unknown): void {
    this.#socket.send(
      typeof frame === "string" || frame instanceof Uint8Array ? frame as string : JSON.stringify(frame),
    );
  }

  next(): Promise<Frame> {
    return eventually(() => this.frames.shift() ?? assert.fail("no frame arrived"));
  }

  ask(frame: unknown): Promise<Frame> {
    this.send(frame);
    return this.next();
  }

  [Symbol.dispose](): void {
    this.#socket.close();
  }
}

/** Sends bytes as they are, where `fetch` would normalise or refuse them, and gives the connection. */
async function sendRaw(url: string, text: string): Promise<Deno.TcpConn> {
  const { hostname, port } = new URL(url);
  const connection = await Deno.connect({ hostname, port: Number(port) });
  await connection.write(new TextEncoder().encode(text));
  return connection;
}

/** The status of the reply to a request that is sent as it is. */
export async function statusOfRaw(url: string, request: string): Promise<number> {
  using connection = await sendRaw(url, request);
  const reply = new Uint8Array(4096);
  await connection.read(reply);
  return Number(new TextDecoder().decode(reply).split(" ")[1]);
}

/** Opens the event socket and sends short frames, and then neither reads nor answers pings. */
export async function deafSocket(url: string, frames: object[]): Promise<Deno.TcpConn> {
  const connection = await sendRaw(
    url,
    "GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n" +
      `Sec-WebSocket-Key: ${btoa("sixteen bytes...")}\r\nSec-WebSocket-Version: 13\r\n\r\n`,
  );
  await connection.read(new Uint8Array(4096));
  for (const frame of frames) {
    const text = new TextEncoder().encode(JSON.stringify(frame).padEnd(126));
    await connection.write(Uint8Array.of(0x81, 0xfe, text.length >> 8, text.length & 255, 0, 0, 0, 0, ...text));
  }
  return connection;
}

/** Reads a deaf socket up to its close frame, and gives the code. */
export async function closeCodeOf(connection: Deno.TcpConn): Promise<number> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of connection.readable) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= 2) {
      const head = bytes[1] === 127 ? 10 : bytes[1] === 126 ? 4 : 2;
      if (bytes.length < head) break;
      const end = head + (head === 2 ? bytes[1] : bytes.readUIntBE(head === 4 ? 2 : 6, head === 4 ? 2 : 4));
      if (bytes.length < end) break;
      if (bytes[0] === 0x88) return bytes.readUInt16BE(2);
      bytes = bytes.subarray(end);
    }
  }
  throw new Error("the connection ended without a close frame");
}
