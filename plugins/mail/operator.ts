import { ApiError } from "../../contracts/api-error.ts";
import { type DeliveryAttempt, DeliveryDetail } from "../../contracts/mail.ts";
import type { Reader } from "../../contracts/store.ts";
import { newId, newTimedId } from "../kit/ids.ts";
import type { Deps } from "./deps.ts";
import { isOpen } from "./lifecycle.ts";
import { isSecret, masked } from "./masking.ts";
import { enqueue, type Origin } from "./queue.ts";
import { attachments, type Content, contents, type Delivery, finishedAttempts, MAIL } from "./records.ts";
import { keptDelivery } from "./retention.ts";

const notFound = (): ApiError => new ApiError(404, "delivery_not_found", "delivery not found");
const notAllowed = (why: string): ApiError => new ApiError(409, "resend_not_allowed", why);

async function load(deps: Deps, reader: Reader, id: string): Promise<[Delivery, Content]> {
  const [delivery, content] = await Promise.all([keptDelivery(deps, reader, id), contents.get(reader, id)]);
  if (!delivery || !content) throw notFound();
  return [delivery, content];
}

export async function showDelivery(deps: Deps, id: string): Promise<DeliveryDetail> {
  const [delivery, content] = await deps.store.transact(MAIL, (tx) => load(deps, tx, id));
  return DeliveryDetail.parse({ ...delivery, ...isSecret(deps, delivery) ? masked(deps, delivery, content) : content });
}

/** A delivery's attempts, which are kept longer than the delivery itself. */
export function listAttempts(deps: Deps, id: string): Promise<DeliveryAttempt[]> {
  return deps.store.transact(MAIL, async (tx) => {
    const [delivery, finished] = await Promise.all([keptDelivery(deps, tx, id), finishedAttempts.get(tx, id)]);
    if (!delivery && !finished) throw notFound();
    return [...finished ?? [], ...isOpen(delivery) ? [delivery.attempt] : []];
  });
}

/** Queues a copy of a delivery that has ended, and gives the copy's id. */
export async function resend(deps: Deps, id: string): Promise<string> {
  const origin: Origin = {
    delivery_id: newTimedId("delivery"),
    source: "operator_resend",
    idempotency_key: newId("resend"),
    resend_parent_delivery_id: id,
  };
  await deps.store.transact(MAIL, async (tx) => {
    const [[delivery, content], files = []] = await Promise.all([load(deps, tx, id), attachments.get(tx, id)]);
    if (isOpen(delivery)) throw notAllowed(`the delivery is ${delivery.status}: only one that has ended can be resent`);
    if (content.code_erased || isSecret(deps, delivery)) {
      throw notAllowed("a login code is not kept once its delivery ends: the player must ask for a new one");
    }
    const { to, cc, bcc, reply_to, template_id, locale = "en" } = delivery;
    const { subject = "", text_body = "", html_body, template_variables: variables = {} } = content;
    const body = template_id === undefined ? { subject, text_body, html_body } : { template_id, locale, variables };
    enqueue(deps, tx, origin, { to, cc, bcc, reply_to, attachments: files, ...body });
  });
  return origin.delivery_id;
}
