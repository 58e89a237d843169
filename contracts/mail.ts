import { z } from "zod";
import { pageOf, PageQuery, queryInt } from "./paging.ts";
import { routePort } from "./port.ts";
import { defineRoute } from "./route.ts";
import { defineStream, streamInt } from "./stream.ts";
import { Email, Locale, Text } from "./values.ts";

/** The template of the sign-in mail. Its one variable is `code`. */
export const LOGIN_CODE_TEMPLATE = "auth.login_code";

const DeliverySource = z.enum(["authsession", "notification", "operator_resend"]);
const PayloadMode = z.enum(["rendered", "template"]);
const DeliveryStatus = z.enum(["queued", "rendered", "sending", "sent", "suppressed", "failed", "dead_letter"]);
const AttemptStatus = z.enum([
  "scheduled",
  "in_progress",
  "provider_accepted",
  "provider_rejected",
  "render_failed",
  "transport_failed",
  "timed_out",
]);

/** One mail, without its content. */
export const DeliverySummary = z.object({
  delivery_id: z.string(),
  source: DeliverySource,
  payload_mode: PayloadMode,
  template_id: z.string().optional(),
  locale: z.string().optional().describe("As requested, also when the English template was used"),
  locale_fallback_used: z.boolean(),
  to: z.array(z.string()),
  cc: z.array(z.string()),
  bcc: z.array(z.string()),
  reply_to: z.array(z.string()),
  idempotency_key: z.string(),
  status: DeliveryStatus,
  attempt_count: z.int().describe("Finished attempts"),
  last_attempt_status: AttemptStatus.optional(),
  provider_summary: z.string().optional(),
  created_at_ms: z.int(),
  updated_at_ms: z.int(),
  sent_at_ms: z.int().optional(),
});
export type DeliverySummary = z.infer<typeof DeliverySummary>;

/** One mail with its content. In `smtp` mode a login code is masked. */
export const DeliveryDetail = DeliverySummary.extend({
  subject: z.string().optional(),
  text_body: z.string().optional(),
  html_body: z.string().optional(),
  template_variables: z.record(z.string(), z.unknown()).optional(),
  attachments: z.array(z.object({ filename: z.string(), content_type: z.string(), size_bytes: z.int() })),
  resend_parent_delivery_id: z.string().optional(),
});
export type DeliveryDetail = z.infer<typeof DeliveryDetail>;

/** One try at sending a mail. */
export const DeliveryAttempt = z.object({
  delivery_id: z.string(),
  attempt_no: z.int(),
  status: AttemptStatus,
  scheduled_for_ms: z.int(),
  started_at_ms: z.int().optional(),
  finished_at_ms: z.int().optional(),
  provider_classification: z.enum([
    "accepted",
    "suppressed",
    "transient_failure",
    "permanent_failure",
    "template_not_found",
    "fallback_missing",
    "missing_required_variable",
    "template_execute_failed",
  ]).optional(),
  provider_summary: z.string().optional(),
});
export type DeliveryAttempt = z.infer<typeof DeliveryAttempt>;

/** A command that was refused. */
export const MalformedCommand = z.object({
  stream_entry_id: z.string(),
  failure_code: z.enum(["invalid_envelope", "invalid_payload", "idempotency_conflict"]),
  failure_message: z.string(),
  raw_fields_json: z.string(),
  recorded_at_ms: z.int(),
});
export type MalformedCommand = z.infer<typeof MalformedCommand>;

const Name = Text.max(1024, "must be at most 1024 characters");
const Line = z.string().regex(/^\P{Cc}*$/u, "must not hold control characters").pipe(Name);

const DeliveryQuery = PageQuery.extend({
  limit: PageQuery.shape.page_size.unwrap().optional().describe("The same as `page_size`"),
  cursor: PageQuery.shape.page_token.describe("The same as `page_token`"),
  recipient: Email.optional().describe("In `to`, `cc` or `bcc`"),
  status: DeliveryStatus.optional(),
  source: DeliverySource.optional(),
  template_id: Name.optional(),
  idempotency_key: Name.optional(),
  from_created_at_ms: queryInt.optional().describe("Inclusive"),
  to_created_at_ms: queryInt.optional().describe("Inclusive"),
});
export type DeliveryQuery = z.output<typeof DeliveryQuery>;

const missing = { 404: ["delivery_not_found"] } as const;

export const mailRoutes = {
  deliverLoginCode: defineRoute({
    kind: "internal",
    method: "POST",
    path: "/api/v1/internal/login-code-deliveries",
    summary: "Queue a login code, ahead of other mail",
    headers: z.object({ "idempotency-key": Name }),
    body: z.strictObject({ email: Email, code: Line, locale: Locale }),
    reply: z.object({ outcome: z.enum(["sent", "suppressed"]).describe("`sent` means stored, not yet delivered") }),
    errors: { 409: ["conflict"] },
  }),
  list: defineRoute({
    kind: "internal",
    method: "GET",
    path: "/api/v1/internal/deliveries",
    summary: "List mails, newest first",
    query: DeliveryQuery,
    reply: z.object({
      items: z.array(DeliverySummary),
      next_cursor: z.string().optional(),
      next_page_token: z.string().optional().describe("The same as `next_cursor`"),
    }),
  }),
  get: defineRoute({
    kind: "internal",
    method: "GET",
    path: "/api/v1/internal/deliveries/{delivery_id}",
    summary: "Show a mail with its content",
    reply: DeliveryDetail,
    errors: missing,
  }),
  attempts: defineRoute({
    kind: "internal",
    method: "GET",
    path: "/api/v1/internal/deliveries/{delivery_id}/attempts",
    summary: "List a mail's attempts, first to last",
    reply: z.object({ items: z.array(DeliveryAttempt) }),
    errors: missing,
  }),
  resend: defineRoute({
    kind: "internal",
    method: "POST",
    path: "/api/v1/internal/deliveries/{delivery_id}/resend",
    summary: "Queue a copy of a mail that has ended",
    reply: z.object({ delivery_id: z.string() }),
    errors: { ...missing, 409: ["resend_not_allowed"] },
  }),
  malformedCommands: defineRoute({
    kind: "internal",
    method: "GET",
    path: "/api/v1/internal/mail/malformed-commands",
    summary: "List the mail commands that were refused",
    query: PageQuery,
    reply: pageOf(MalformedCommand),
  }),
};

/** What sign-in needs of the mail service. */
export const mailPort = routePort("mail", "mail", { deliverLoginCode: mailRoutes.deliverLoginCode });

const Addresses = z.array(Email).max(1000, "must hold at most 1000 addresses");

const Envelope = z.strictObject({
  to: Addresses,
  cc: Addresses,
  bcc: Addresses,
  reply_to: Addresses,
  attachments: z.array(z.strictObject({
    filename: Line,
    content_type: Line,
    content_base64: z.base64("must be base64"),
  })),
}).refine(({ to, cc, bcc }) => to.length + cc.length + bcc.length > 0, "needs a recipient in to, cc or bcc");

/** A command's `payload_json`, by its `payload_mode`. */
export const CommandPayloads = {
  rendered: Envelope.safeExtend({
    subject: z.string().regex(/\S/, "must not be empty").regex(/^[^\r\n]*$/, "must be one line"),
    text_body: z.string().regex(/\S/, "must not be empty"),
    html_body: z.string().optional(),
  }),
  template: Envelope.safeExtend({ template_id: Line, locale: Locale, variables: z.record(z.string(), z.unknown()) }),
};
export type CommandPayload = z.output<typeof CommandPayloads[keyof typeof CommandPayloads]>;

export const deliveryCommands = defineStream({
  name: "mail:delivery_commands",
  summary: "Mails to send: all but login codes",
  schema: z.strictObject({
    delivery_id: Line,
    source: z.literal("notification", "must be notification"),
    payload_mode: PayloadMode,
    idempotency_key: Name,
    requested_at_ms: streamInt,
    payload_json: z.string(),
    request_id: z.string().optional(),
    trace_id: z.string().optional(),
    traceparent: z.string().optional(),
  }),
});
