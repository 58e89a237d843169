import type { CommandPayload, DeliveryAttempt, DeliveryDetail, DeliverySummary } from "../../contracts/mail.ts";
import { keyOf, records } from "../kit/records.ts";
import type { Trace } from "../kit/tracing.ts";

export const MAIL = "mail";

/** A mail's state. It has no expiry of the store's: retention removes it together with its index entries. */
export interface Delivery extends DeliverySummary {
  /** Of the command that made it. */
  fingerprint?: string;
  /** The attempt that is scheduled or in progress. A delivery without one has ended. */
  attempt?: DeliveryAttempt;
  /** When that attempt starts, or when its worker counts as lost. */
  due_at_ms?: number;
  /** The recipients that still lack the mail, after a server took it for the others. */
  deferred?: string[];
  expires_at_ms?: number;
  trace: Trace;
}

/** What a mail says. In template mode the subject and bodies are there from the first attempt on. */
export type Content = Omit<DeliveryDetail, keyof DeliverySummary> & { code_erased?: true };

export type Attachment = CommandPayload["attachments"][number];

// All four by delivery id. They lie apart so that a list or a change of status never moves a body or a file.
export const deliveries = records<Delivery>("delivery");
export const contents = records<Content>("content");
export const attachments = records<Attachment[]>("attachments");
export const finishedAttempts = records<DeliveryAttempt[]>("attempts");

/** What was accepted under a source and an idempotency key. No fingerprint covers a code from sign-in. */
export const receipts = records<{ fingerprint: string; code_check?: string; suppressed?: boolean }>("receipt");

/** Deliveries by `due_at_ms`. Login codes have a queue and workers of their own, so no other mail is in their way. */
export const QUEUES = { loginCodes: "due-login-codes", other: "due" } as const;

/** Deliveries that have ended, by `expires_at_ms`. */
export const EXPIRING = "expiring";

/** Deliveries by time of creation. */
export const ALL = "deliveries";

/** The list filters that have an index, the most selective first. */
export const FILTERS = ["idempotency_key", "recipient", "status", "template_id", "source"] as const;
type Filter = typeof FILTERS[number];

/** The deliveries that pass one filter, by time of creation. */
export const filterIndex = (filter: Filter, value: string): string => keyOf(filter, value);

/** Everyone who gets the mail, each once. */
export const recipientsOf = ({ to, cc, bcc }: DeliverySummary): string[] => [...new Set([...to, ...cc, ...bcc])];

/** Every index that lists a delivery. */
export function listsOf(delivery: Delivery): string[] {
  const values = (filter: Filter): Array<string | undefined> =>
    filter === "recipient" ? recipientsOf(delivery) : [delivery[filter]];
  const indexes = FILTERS.flatMap((filter) =>
    values(filter).flatMap((value) => value ? filterIndex(filter, value) : [])
  );
  return [ALL, ...indexes];
}
