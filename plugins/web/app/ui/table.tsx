import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { PageRequest } from "../../../../contracts/all-pages.ts";
import type { Page } from "../../../../contracts/paging.ts";
import { Empty, Load, type Source } from "./load.tsx";

/** A list that comes in pages. */
export interface ListSource<T> extends Omit<Source<T>, "from"> {
  from(page: PageRequest): Promise<Page<T>>;
  /** What to say when there is nothing. */
  empty: ComponentChildren;
}

/** One page of a list at a time, with the way to the others. */
export function Paged<T>(
  { from, given, every, empty, children }: ListSource<T> & { children(items: T[]): ComponentChildren },
): JSX.Element {
  const key = JSON.stringify(given);
  const [trail, setTrail] = useState({ key, tokens: [] as string[] });
  const tokens = trail.key === key ? trail.tokens : [];
  const go = (tokens: string[]): void => setTrail({ key, tokens });
  return (
    <Load from={() => from({ page_size: 24, page_token: tokens.at(-1) })} given={[given, tokens]} every={every}>
      {({ items, next_page_token: next }) => (
        <>
          {items.length > 0
            ? children(items)
            : <Empty>{next || tokens.length ? "Nothing on this page." : empty}</Empty>}
          {(next || tokens.length > 0) && (
            <div class="row pager">
              <button type="button" disabled={!tokens.length} onClick={() => go(tokens.slice(0, -1))}>Previous</button>
              <span class="muted">Page {tokens.length + 1}</span>
              <button type="button" disabled={!next} onClick={() => next && go([...tokens, next])}>Next</button>
            </div>
          )}
        </>
      )}
    </Load>
  );
}

/** Heading to cell. The column `Actions` holds a row's buttons. */
export type Columns<T> = Record<string, (item: T) => ComponentChildren>;

/** A table of items at hand. On a phone each row becomes a card. */
export function Rows<T>(
  { items, columns, empty }: { items: T[]; columns: Columns<T>; empty?: ComponentChildren },
): JSX.Element {
  if (items.length === 0) return <Empty>{empty}</Empty>;
  const entries = Object.entries(columns);
  return (
    <div class="card table">
      <table>
        <thead>
          <tr>
            {entries.map(([name]) => (
              <th key={name} scope="col">
                <span class={name === "Actions" ? "unseen" : undefined}>{name}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.map((item, index) => (
            <tr key={index}>
              {entries.map(([name, cell]) => (
                <td key={name} data-label={name}>
                  <div>{cell(item)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A table of a list that comes in pages. */
export function Table<T>({ columns, ...source }: ListSource<T> & { columns: Columns<T> }): JSX.Element {
  return <Paged {...source}>{(items) => <Rows items={items} columns={columns} />}</Paged>;
}
