import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ApiError } from "../../../../contracts/api-error.ts";
import { Orbits } from "./art.tsx";
import { explain, isOutage } from "./format.ts";

const revision = signal(0);

/** Has everything on the screen fetch its data again. Called after each action, pushed event and reconnection. */
export function refresh(): void {
  revision.value++;
}

/** How to get some data. */
export interface Source<T> {
  from(): Promise<T>;
  /** What `from` depends on, as JSON. When it changes, the old data is dropped. */
  given?: unknown;
  /** For what changes without an event: fetches again after this many milliseconds, while the tab is visible. */
  every?: number;
}

/** Data that follows `refresh`. It stays on the screen while it is fetched again, and through an outage. */
export function useLoad<T>({ from, given, every }: Source<T>): { data?: T; error?: unknown } {
  const key = JSON.stringify(given);
  const [state, setState] = useState<{ key?: string; data?: T; error?: unknown }>({ key });
  useEffect(() => {
    let [wanted, timer] = [true, 0];
    const later = (): void => {
      if (wanted && every) timer = Number(setTimeout(() => document.hidden ? later() : fetchNow(), every));
    };
    const fetchNow = (): void => {
      from().then(
        (data) => wanted && setState({ key, data }),
        (error) => wanted && setState((old) => old.key === key && old.data && isOutage(error) ? old : { key, error }),
      ).then(later);
    };
    fetchNow();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, every, revision.value]);
  return state.key === key ? state : {};
}

/** Shows its source as loading, as failed, or through `children`. */
export function Load<T>({ children, ...source }: Source<T> & { children(data: T): ComponentChildren }): JSX.Element {
  const { data, error } = useLoad(source);
  return error ? <Failure error={error} /> : data === undefined ? <Loading /> : <>{children(data)}</>;
}

export function Loading(): JSX.Element {
  return (
    <div class="state loading" role="status">
      <Orbits seed="loading" planets={2} turning />
      Loading…
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <div class="state empty">
      <Orbits seed="empty" planets={0} />
      <p>{children}</p>
    </div>
  );
}

export function Failure({ error, retry = refresh }: { error: unknown; retry?(): void }): JSX.Element {
  const missing = error instanceof ApiError && error.status === 404;
  return (
    <div class="state failure" role="alert">
      <strong>{missing ? "Not found" : "That did not load"}</strong>
      <p>{explain(error)}</p>
      <button type="button" onClick={retry}>Try again</button>
    </div>
  );
}

/** Gives null in place of a refusal with one of these statuses. */
export async function unless<T>(call: Promise<T>, ...statuses: number[]): Promise<T | null> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof ApiError && statuses.includes(error.status)) return null;
    throw error;
  }
}
