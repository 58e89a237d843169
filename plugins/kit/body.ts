import { Buffer } from "node:buffer";
import { ApiError } from "../../contracts/api-error.ts";
import { within } from "./clock.ts";
import { invalidRequest, messageOf } from "./errors.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });

const tooLarge = (maxBytes: number): ApiError =>
  new ApiError(413, "payload_too_large", `body must be at most ${maxBytes} bytes`);

const cutOff = (): ApiError => invalidRequest("body was cut off");

async function readChunks({ body }: Request, maxBytes: number): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  // Cancelling the body would reset the connection before the refusal is read.
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    chunks.push(chunk);
  }
  return new Uint8Array(Buffer.concat(chunks));
}

/** A body cannot outgrow its declared length, and reading it whole is several times cheaper than a stream. */
async function readWhole(request: Request, length: number): Promise<Uint8Array<ArrayBuffer>> {
  const body = await request.bytes();
  // An HTTP/2 stream that is reset without an error reads as if it had ended.
  if (body.length < length) throw cutOff();
  return body;
}

/** Reads a request's body, and stops as soon as it is too big (413) or too slow (408). */
export async function readBody(
  request: Request,
  maxBytes: number,
  timeoutMs = 10_000,
): Promise<Uint8Array<ArrayBuffer>> {
  // A repeated header reads as "5, 5". The server holds the body to the first.
  const length = request.headers.has("transfer-encoding")
    ? NaN
    : Number.parseInt(request.headers.get("content-length") ?? "", 10);
  if (length > maxBytes) throw tooLarge(maxBytes);
  const late = (): ApiError => new ApiError(408, "request_timeout", `body must arrive within ${timeoutMs} ms`);
  try {
    return await within(timeoutMs, length >= 0 ? readWhole(request, length) : readChunks(request, maxBytes), late);
  } catch (error) {
    throw error instanceof ApiError ? error : cutOff();
  }
}

function nestsDeeperThan(json: string, maxDepth: number): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (inString) {
      if (char === "\\") at++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === "}" || char === "]") depth--;
    else if ((char === "{" || char === "[") && ++depth > maxDepth) return true;
  }
  return false;
}

/** Parses JSON from outside, or throws a 400 that names the cause. `what` names the input. */
export function parseJson(text: string, what: string, maxDepth = 32): unknown {
  if (nestsDeeperThan(text, maxDepth)) throw invalidRequest(`${what} must not nest deeper than ${maxDepth} levels`);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalidRequest(`${what} is not valid JSON: ${messageOf(error)}`);
  }
}

/** Parses a JSON body, which may start with a byte-order mark. An empty one is undefined. */
export function parseJsonBody(bytes: Uint8Array, maxDepth?: number): unknown {
  let text: string;
  try {
    text = utf8.decode(bytes);
  } catch {
    throw invalidRequest("body is not valid UTF-8");
  }
  return text.trim() === "" ? undefined : parseJson(text, "body", maxDepth);
}
