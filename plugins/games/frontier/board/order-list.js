// @ts-check
/** @import { Order } from "../orders.ts" */
/** @import { Session } from "./session.js" */
import { counted, el } from "./dom.js";

/**
 * The draft, and the button that sends it.
 * @param {Session} session
 */
export function orderList(session) {
  const tally = el("small");
  const list = el("ol", { ariaLabel: "Orders" });
  const status = el("p", { role: "status" });
  const submit = el("button", { className: "primary", onclick: () => session.table.send({ orders: session.orders }) });
  const node = el("section", {}, el("h2", { className: "row" }, "Orders", tally), list, status, submit);
  /** @type {Order[] | undefined} */
  let listed;

  /** @param {Order} order */
  function describe(order) {
    const from = session.planet(order.planet).name;
    if (order.type === "build") return `${from} builds at ${order.percent}%`;
    const cargo = order.type === "send" ? counted(order.ships, "ship") : counted(order.settlers, "settler");
    return `${cargo} from ${from} to ${session.planet(order.to).name}`;
  }

  /** @param {Order} order */
  function row(order) {
    const remove = el("button", { ariaLabel: `Remove: ${describe(order)}` }, "✕");
    remove.onclick = () => {
      session.redraft(session.orders.filter((other) => other !== order));
      submit.focus({ preventScroll: true });
    };
    return el("li", { className: "row" }, describe(order), remove);
  }

  function render() {
    const { orders, frame, view, aim } = session;
    node.hidden = !frame.canMove;
    tally.textContent = `${orders.length} of ${view.rules.max_orders}`;
    if (listed !== orders) list.replaceChildren(...orders.map(row));
    listed = orders;

    const sent = JSON.stringify(frame.orders?.orders) === JSON.stringify(orders);
    // Sending now would leave out the fleet that is being composed, and may end the turn.
    submit.disabled = aim !== undefined;
    status.className = sent && !aim ? "sent" : "";
    if (aim) status.textContent = "Add the order above, or cancel it.";
    else if (sent) status.textContent = "Sent. You can change them until the turn ends.";
    else if (frame.orders) status.textContent = "These changes are not sent yet.";
    else status.textContent = orders.length > 0 ? "A draft, not sent yet." : "No orders yet.";
    submit.textContent = orders.length > 0 ? "Send orders" : "Pass this turn";
  }

  return { node, render };
}
