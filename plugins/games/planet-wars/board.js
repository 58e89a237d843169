// @ts-check
/** @import { Board, BoardFrame, BoardTable } from "orrery" */
/** @import { Order, Planet, View } from "./rules.ts" */
/** @typedef {BoardFrame<View, {moves: Order[]}>} Frame */

export const help = `
  Take all that your rivals have. If more than one player is left after the last turn, they share the pot.

  Pick one of your planets and then a destination, set the number of ships, and send your orders. Everyone's orders
  are carried out together. Ships take a turn for each step of the way, and cannot be called back.

  Each planet that you own gains one ship a turn. To take a planet, arrive with more ships than it holds by then:
  the difference stays there as yours.
`;

export const css = `
  .board { display: flex; flex-wrap: wrap; gap: 1rem; }
  svg {
    flex: 99 1 26rem; min-width: 0; max-height: max(22rem, 68vh); user-select: none;
    border: 1px solid var(--line); border-radius: var(--radius); background: var(--sunken);
  }
  text { fill: var(--text); font-weight: 650; text-anchor: middle; dominant-baseline: central; }
  .planet { outline: none; }
  .planet[tabindex="0"] { cursor: pointer; }
  .globe { fill: color-mix(in srgb, currentColor 24%, var(--surface)); stroke: currentColor; stroke-width: 3; }
  .halo { fill: transparent; stroke-width: 3; }
  .planet:focus-visible .halo { stroke: var(--text); stroke-dasharray: 5 5; }
  .planet[aria-pressed="true"] .halo { stroke: var(--accent); }
  .name { fill: var(--muted); font-size: 0.78em; font-weight: 500; }
  .fleet { pointer-events: none; transition: translate var(--step) linear, opacity var(--step) ease-in; }
  .fleet path { fill: currentColor; }
  .fleet text { fill: currentColor; font-size: 0.75em; paint-order: stroke; stroke: var(--sunken); stroke-width: 4; }
  line { stroke: var(--accent); stroke-width: 3; stroke-dasharray: 2 8; stroke-linecap: round; }
  .panel { flex: 1 1 16rem; display: flex; flex-direction: column; gap: 0.75rem; }
  .panel p { min-height: 3em; margin: 0; color: var(--muted); }
  ul { display: grid; gap: 0.5rem; margin: 0; padding: 0; }
  li { display: grid; grid-template-columns: 4.75rem 1fr auto; gap: 0.6rem; align-items: center; }
  small { display: block; color: var(--muted); }
`;

/** The longer side of the map, in the units of the drawing. */
const SIZE = 600;

/**
 * @param {HTMLElement} root
 * @param {BoardTable<{moves: Order[]}>} table
 * @returns {Board<View, {moves: Order[]}>}
 */
export function mount(root, table) {
  /** @type {Frame} */ let frame;
  /** @type {Order[]} */ let moves = [];
  /** @type {string | undefined} */ let origin;
  /** @type {ReturnType<typeof drawMap>} */ let map;

  const svg = shape("svg", { role: "group", "aria-label": "Map" });
  const hint = element("p", { role: "status" });
  const list = element("ul", { ariaLabel: "Orders" });
  const submit = element("button", { className: "primary", onclick: () => table.send({ moves }) });
  const panel = element("div", { className: "panel" }, hint, submit, list);
  root.append(element("div", { className: "board" }, svg, panel));

  const saveDraft = () => table.draft.save({ turn: frame.turn, moves });

  /** @type {(name: string) => number} */
  const shipsLeft = (name) =>
    moves.reduce((left, move) => left - (move.origin === name ? move.ship_count : 0), planet(frame, name).ship_count);

  /**
   * The first planet picked is the origin, and the second the destination.
   * @type {(name: string) => void}
   */
  function pick(name) {
    if (!frame.canMove) return;
    if (origin && origin !== name) {
      moves.push({ origin, destination: name, ship_count: Math.ceil(shipsLeft(origin) / 2) });
      saveDraft();
    }
    origin = !origin && planet(frame, name).owner === 1 && shipsLeft(name) > 0 ? name : undefined;
    listOrders();
  }

  function listOrders() {
    list.replaceChildren(...moves.map((move) => {
      const route = `${move.origin} to ${move.destination}`;
      const [from, to] = [planet(frame, move.origin), planet(frame, move.destination)];
      const ships = element("input", { type: "number", min: "1", value: `${move.ship_count}` });
      ships.ariaLabel = `Ships from ${route}`;
      ships.oninput = () => {
        const most = move.ship_count + shipsLeft(move.origin);
        move.ship_count = Math.max(1, Math.min(most, Math.floor(ships.valueAsNumber) || 1));
        saveDraft();
        refresh();
      };
      ships.onchange = () => ships.valueAsNumber = move.ship_count;
      const remove = element("button", { ariaLabel: `Remove the order from ${route}` }, "✕");
      remove.onclick = () => {
        moves = moves.filter((other) => other !== move);
        saveDraft();
        listOrders();
        submit.focus();
      };
      const turns = Math.ceil(Math.sqrt((from.x - to.x) ** 2 + (from.y - to.y) ** 2));
      const time = element("small", {}, turns === 1 ? "1 turn" : `${turns} turns`);
      return element("li", {}, ships, element("span", {}, route, time), remove);
    }));
    refresh();
  }

  function refresh() {
    const sent = JSON.stringify(frame.orders?.moves) === JSON.stringify(moves);
    panel.hidden = !frame.canMove;
    submit.textContent = moves.length > 0 ? "Send orders" : "Pass this turn";
    if (origin) hint.textContent = `Where should ships from ${origin} go?`;
    else if (sent) hint.textContent = "Your orders are in. You can change them until the turn ends.";
    else hint.textContent = "Pick one of your planets, and then a destination.";
    map.showPlanets(frame, origin, frame.canMove ? moves : [], shipsLeft);
  }

  return {
    update(next) {
      const newTurn = next.turn !== frame?.turn || next.canMove !== frame.canMove;
      frame = next;
      map ??= drawMap(svg, frame.view.planets, pick);
      map.showFleets(frame);
      if (!newTurn) return refresh();
      const draft = /** @type {{turn: number, moves: Order[]} | undefined} */ (table.draft.load());
      moves = frame.canMove && draft?.turn === frame.turn ? draft.moves : structuredClone(frame.orders?.moves ?? []);
      // The server also keeps orders that it will skip, such as a bot's to an unknown planet.
      moves = moves.filter((move) => planet(frame, move.origin) && planet(frame, move.destination));
      origin = undefined;
      listOrders();
    },
  };
}

/**
 * Lays out the planets, which never move.
 * @param {SVGElement} svg
 * @param {Planet[]} planets
 * @param {(name: string) => void} pick
 */
function drawMap(svg, planets, pick) {
  const [xs, ys] = [planets.map(({ x }) => x), planets.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
  const scale = SIZE / (Math.max(width, height) || 1);
  const gaps = planets.flatMap((a, at) => planets.slice(0, at).map((b) => Math.hypot(a.x - b.x, a.y - b.y)));
  const radius = Math.max(10, gaps.reduce((least, gap) => Math.min(least, gap * scale * 0.3), 30));
  const spots = new Map(planets.map(({ name, x, y }) => [name, { x: (x - left) * scale, y: (y - top) * scale }]));
  /** @type {(name: string) => {x: number, y: number}} */
  const spot = (name) => spots.get(name) ?? { x: 0, y: 0 };

  const [routes, fleets] = [shape("g"), shape("g", { "aria-hidden": "true" })];
  const globes = planets.map(({ name }) => {
    const count = shape("text");
    const globe = shape("g", { class: "planet", transform: `translate(${spot(name).x} ${spot(name).y})` });
    globe.append(shape("circle", { class: "halo", r: radius + 8 }), shape("circle", { class: "globe", r: radius }));
    globe.append(shape("text", { class: "name", y: radius * 1.45 + 7 }, name), " ", count);
    globe.onclick = () => pick(name);
    globe.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      pick(name);
    };
    return { globe, count };
  });
  svg.setAttribute("viewBox", `-60 -55 ${width * scale + 120} ${height * scale + 125}`);
  svg.setAttribute("font-size", `${radius * 0.85}`);
  svg.append(routes, ...globes.map(({ globe }) => globe), fleets);

  /** @type {Map<number, {marker: SVGElement, destination: string}>} */
  const flying = new Map();
  /** @type {(marker: SVGElement, to: {x: number, y: number}) => void} */
  const moveTo = (marker, { x, y }) => void (marker.style.translate = `${x}px ${y}px`);

  return {
    /**
     * @param {Frame} frame
     * @param {string | undefined} origin
     * @param {Order[]} moves
     * @param {(name: string) => number} shipsLeft
     */
    showPlanets(frame, origin, moves, shipsLeft) {
      for (const [at, { name, owner }] of frame.view.planets.entries()) {
        const { globe, count } = globes[at];
        const holder = playerOf(frame, owner);
        count.textContent = `${shipsLeft(name)}`;
        globe.style.color = holder?.color ?? "var(--neutral)";
        globe.role = frame.canMove ? "button" : "img";
        globe.tabIndex = frame.canMove ? 0 : -1;
        globe.ariaPressed = frame.canMove ? `${name === origin}` : null;
        globe.ariaLabel = `${name} ${shipsLeft(name)} ships, ${holder?.name ?? "neutral"}`;
      }
      routes.replaceChildren(...moves.map(({ origin, destination }) => {
        const [from, to] = [spot(origin), spot(destination)];
        return shape("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y });
      }));
    },

    /**
     * A marker lasts as long as its expedition, so that a CSS transition moves it.
     * @type {(frame: Frame) => void}
     */
    showFleets(frame) {
      const step = frame.stepMs ?? 500;
      svg.style.setProperty("--step", `${step}ms`);
      for (const [id, { marker, destination }] of flying) {
        if (frame.view.expeditions.some((expedition) => expedition.id === id)) continue;
        flying.delete(id);
        moveTo(marker, spot(destination));
        marker.style.opacity = "0";
        setTimeout(() => marker.remove(), step);
      }
      for (const { id, origin, destination, owner, ship_count, turns_remaining } of frame.view.expeditions) {
        const [from, to] = [spot(origin), spot(destination)];
        const [dx, dy] = [to.x - from.x, to.y - from.y];
        let marker = flying.get(id)?.marker;
        if (!marker) {
          const hull = { d: "M12 0 -9 8 -5 0 -9 -8Z", transform: `rotate(${Math.atan2(dy, dx) * 180 / Math.PI})` };
          marker = shape("g", { class: "fleet" }, shape("path", hull), shape("text", { y: -19 }, `${ship_count}`));
          flying.set(id, { marker, destination });
          moveTo(marker, from);
          // Measuring it makes the browser note where it starts from.
          fleets.appendChild(marker).getBoundingClientRect();
        }
        // It flies from rim to rim, so that it never covers either planet's count.
        const length = Math.hypot(dx, dy);
        const rim = Math.min(0.4, (radius + 10) / length);
        const remaining = rim + (1 - 2 * rim) * turns_remaining / Math.ceil(length / scale);
        marker.style.color = playerOf(frame, owner)?.color ?? "";
        moveTo(marker, { x: to.x - dx * remaining, y: to.y - dy * remaining });
      }
    },
  };
}

/** @type {(frame: Frame, name: string) => Planet} */
const planet = ({ view }, name) => view.planets[view.planets.findIndex((planet) => planet.name === name)];

/**
 * Undoes the rotation that makes the viewer owner 1.
 * @type {(frame: Frame, owner: number | null) => Frame["players"][0] | undefined}
 */
function playerOf({ players, viewer }, owner) {
  const first = Math.max(0, players.findIndex(({ player }) => player === viewer));
  return owner === null ? undefined : players[(first + owner - 1) % players.length];
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** @type {(tag: string, attributes?: Record<string, string | number>, ...children: (Node | string)[]) => SVGElement} */
function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}
