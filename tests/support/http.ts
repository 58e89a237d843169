import assert from "node:assert/strict";

/** A reply with its JSON parsed. */
export interface Reply {
  status: number;
  headers: Headers;
  // deno-lint-ignore no-explicit-any -- a test asserts the shape itself
  body: any;
}

/** Sends `"POST /path"`. A body that is not text or bytes goes as JSON. */
export type Send = (request: string, body?: unknown, headers?: Record<string, string>) => Promise<Reply>;

/** Plain HTTP to `base`, as `curl` would send it. */
export function httpTo(base: string, common: Record<string, string> = {}): Send {
  return async (request, body, headers) => {
    const [method, path] = request.split(" ");
    const raw = typeof body === "string" || body instanceof Uint8Array;
    const response = await fetch(base + path, {
      method,
      headers: { ...common, ...headers },
      body: raw ? body as BodyInit : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = text !== "" && /json/.test(response.headers.get("content-type") ?? "");
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  };
}

/** A refusal as `"409 conflict"`, or the status alone, to compare in one assertion. */
export function outcome({ status, body }: Reply): string {
  return body?.error ? `${status} ${body.error.code}` : `${status}`;
}

/** The body of a reply that must be a success. */
export async function ok(sent: Promise<Reply>): Promise<Reply["body"]> {
  const { status, body } = await sent;
  assert.ok(status < 300, `${status} ${JSON.stringify(body)}`);
  return body;
}

/** The items of a list, page by page. `path` may have a query of its own. */
export async function pagesOf<Item>(send: Send, path: string, pageSize: number): Promise<Item[][]> {
  const first = `GET ${path}${path.includes("?") ? "&" : "?"}page_size=${pageSize}`;
  const pages: Item[][] = [];
  let token: string | undefined;
  do {
    const page = await ok(send(token ? `${first}&page_token=${token}` : first));
    pages.push(page.items);
    token = page.next_page_token;
  } while (token);
  return pages;
}

/** Every item of a list. */
export async function listAll<Item>(send: Send, path: string): Promise<Item[]> {
  return (await pagesOf<Item>(send, path, 200)).flat();
}
