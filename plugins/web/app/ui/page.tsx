import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { path } from "../navigation.ts";
import { Action } from "./dialog.tsx";
import { words } from "./format.ts";

interface Titled {
  title: string;
  /** A line under the title. */
  lead?: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

function Heading({ as: Title, title, lead, actions }: Titled & { as: "h1" | "h2" }): JSX.Element {
  return (
    <header class="heading">
      <div>
        <Title>{title}</Title>
        {lead && <p class="lead">{lead}</p>}
      </div>
      {actions && <div class="row">{actions}</div>}
    </header>
  );
}

/** A screen under its title. */
export function Page({ children, ...heading }: Titled): JSX.Element {
  useEffect(() => void (document.title = `${heading.title} · Orrery`), [heading.title]);
  return (
    <>
      <Heading as="h1" {...heading} />
      {children}
    </>
  );
}

export function Section({ children, ...heading }: Titled): JSX.Element {
  return (
    <section class="stack">
      <Heading as="h2" {...heading} />
      {children}
    </section>
  );
}

/** Links to sibling screens, as label to address. Unless given, the closest to the page's address is `current`. */
export function Tabs(
  { label, links, current }: { label: string; links: Record<string, string>; current?: string },
): JSX.Element {
  current ??= Object.values(links).filter((href) => `#${path.value}/`.startsWith(`${href}/`)).sort().at(-1);
  return (
    <nav class="tabs" aria-label={label}>
      {Object.entries(links).map(([name, href]) => (
        <a key={href} href={href} aria-current={href === current ? "page" : undefined}>{name}</a>
      ))}
    </nav>
  );
}

/** Named values. Those that are unset are left out, and `large` makes headline figures of them. */
export function Facts({ of, large }: { of: Record<string, ComponentChildren>; large?: boolean }): JSX.Element {
  return (
    <dl class={large ? "card facts large" : "card facts"}>
      {Object.entries(of).filter(([, value]) => value === 0 || value).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

const TONES = {
  good: /^(active|running|sent|approved|redeemed|enrollment_open|provider_accepted|won|balanced|caught_up|2\d\d)$/,
  warn: /^(paused|queued|sending|submitted|created|starting|ready_to_start|your_turn|review|unread|behind|4\d\d)$/,
  bad: /^(void|blocked|dead_letter|rejected|lost|unbalanced|sanctioned|timed_out|provider_rejected|5\d\d)$|failed$/,
};

/** A status of the API, in words and in the colour of how it stands. */
export function Status({ of }: { of: string }): JSX.Element {
  return (
    <span class="badge" data-tone={Object.entries(TONES).find(([, codes]) => codes.test(of))?.[0]}>{words(of)}</span>
  );
}

/** Text to read as it is, or any other value as JSON. It scrolls, so the keyboard can reach it. */
export function Verbatim({ value }: { value: unknown }): JSX.Element {
  return <pre tabIndex={0}>{typeof value === "string" ? value : JSON.stringify(value, null, 2)}</pre>;
}

/** A link or a key to pass on. */
export function Copyable({ label, text }: { label: string; text: string }): JSX.Element {
  return (
    <div class="copyable">
      <label class="field">
        {label}
        <input readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
      </label>
      <Action label="Copy" run={() => navigator.clipboard.writeText(text)} done="Copied." />
    </div>
  );
}
