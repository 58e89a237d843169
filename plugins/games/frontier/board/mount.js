// @ts-check
/** @import { Board, BoardTable } from "orrery" */
/** @import { View } from "../view.ts" */
/** @import { Frame, Move } from "./session.js" */
import { battleViewer } from "./battles.js";
import { el, figures } from "./dom.js";
import { inspector } from "./inspector.js";
import { orderList } from "./order-list.js";
import { Session } from "./session.js";
import { starMap } from "./star-map.js";

export { css } from "./style.js";

export const help = `
  Be the last with any people, or have the highest score after the last turn: 1 for each person, and 10 for each planet.

  Select one of your planets to give it orders, and send them all together. Everyone's orders are carried out at once.

  Colonise sends settlers, unarmed. They take a planet that nobody owns or guards, so begin with the nearest empty one.

  Send ships to attack or to defend. One large fleet loses far less than two small ones, and a defender has an edge.
  A planet that you take from its natives makes nothing until you also settle it.

  People either build ships or raise more people, and the slider divides them. On a full planet, all build.

  You see only what lies near your team's planets and fleets. The map wraps round at its edges.
`;

/**
 * @param {HTMLElement} root
 * @param {BoardTable<Move>} table
 * @returns {Board<View, Move>}
 */
export function mount(root, table) {
  /** @type {Session | undefined} */
  let session;
  return {
    update(frame) {
      session ??= assemble(root, table, frame);
      session.show(frame);
      session.changed();
    },
  };
}

/** @type {(root: HTMLElement, table: BoardTable<Move>, frame: Frame) => Session} */
function assemble(root, table, frame) {
  const session = new Session(table, frame, () => [empire, map, ...panels].forEach((part) => part.render()));
  const empire = summary(session);
  const map = starMap(session);
  const panels = [inspector(session, map.camera), orderList(session), battleViewer(session, map.camera)];
  const side = el("div", { className: "side" }, ...panels.map(({ node }) => node));
  root.append(el("div", { className: "board" }, el("div", { className: "main" }, empire.node, map.node), side));
  return session;
}

/**
 * The viewer's totals, and how long the game has to run.
 * @param {Session} session
 */
function summary(session) {
  const node = el("dl", { className: "summary" });
  function render() {
    const { view } = session;
    const [planets, fleets] = [
      view.planets.filter((it) => session.owns(it)),
      view.fleets.filter((it) => session.owns(it)),
    ];
    /** @param {number[]} counts */
    const total = (counts) => counts.reduce((sum, count) => sum + count, 0).toLocaleString();
    const own = {
      Planets: planets.length,
      People: total([...planets.map(({ population }) => population), ...fleets.map(({ settlers }) => settlers)]),
      Ships: total([...planets, ...fleets].map(({ ships }) => ships)),
      Fleets: `${fleets.length}/${view.rules.max_fleets}`,
    };
    node.replaceChildren(...figures({ ...view.seat !== null && own, "Turns left": view.last_turn - view.turn }));
  }
  return { node, render };
}
