import { ApiError } from "../../contracts/api-error.ts";
import type { Logger } from "../../contracts/runtime.ts";

export const invalidRequest = (message: string): ApiError => new ApiError(400, "invalid_request", message);
export const unauthenticated = (message: string): ApiError => new ApiError(401, "unauthenticated", message);
export const forbidden = (message: string): ApiError => new ApiError(403, "forbidden", message);
export const notFound = (message: string): ApiError => new ApiError(404, "not_found", message);
export const conflict = (message: string): ApiError => new ApiError(409, "conflict", message);
export const limitExceeded = (message: string): ApiError => new ApiError(422, "limit_exceeded", message);

/** A dependency is away. The cause is logged, and the caller does not see it. */
export const unavailable = (cause: unknown): ApiError =>
  new ApiError(503, "service_unavailable", "service is unavailable", { cause });

/** Whether `error` is a refusal with this status. */
export function hasStatus(error: unknown, status: number): error is ApiError {
  return error instanceof ApiError && error.status === status;
}

/** Gives undefined in place of a 404. */
export async function unlessMissing<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, 404)) return undefined;
    throw error;
  }
}

/** The text of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What a caller may be told of `error`. Anything but a refusal is logged, and hidden behind a 500. */
export function toRefusal(error: unknown, log: Logger): ApiError {
  if (!(error instanceof ApiError)) {
    log.error("unexpected error", { error });
    return new ApiError(500, "internal_error", "internal server error");
  }
  if (error.status === 503 && error.cause) log.warn("a dependency is unavailable", { cause: messageOf(error.cause) });
  return error;
}

/** The HTTP reply for anything thrown. */
export function errorResponse(error: unknown, log: Logger): Response {
  const { status, code, message, headers } = toRefusal(error, log);
  return Response.json({ error: { code, message } }, { status, headers });
}
