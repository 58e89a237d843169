// @ts-check
/** @import { Board, BoardFrame, BoardTable } from "orrery" */
/** @import { View } from "./router.ts" */
/** @import { Move, Ship } from "./ship.ts" */
/** @typedef {BoardFrame<View, Move>} Frame */

export const help = `
  Be the last ship afloat, or the least damaged when time runs out. The match runs in real time, from its first moment.

  Steer with the buttons, the arrow keys or W, A, S and D. Your ship keeps its speed and heading until you change them.

  The guns point sideways. Bring a ship into one of the two wedges, and fire that side with Q or E. The closer it is,
  the more it hurts. A side then needs a moment to reload.

  You see other ships only roughly, and can tell who they are only from near by.
`;

export const css = `
  .board { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: center; justify-content: center; }
  canvas { flex: 0 1 max(18rem, min(36rem, 68vh)); min-width: 0; aspect-ratio: 1; border-radius: 50%; }
  canvas { box-shadow: 0 0 0 3px var(--surface), 0 0 0 4px var(--line); margin: 4px; }
  .panel { flex: 1 1 17rem; max-width: 24rem; display: grid; gap: 1rem; }
  .gauges { display: grid; grid-template-columns: 1fr 1fr; gap: 0.6rem 1rem; font-size: 0.875rem; }
  .gauges div { display: grid; grid-template-columns: 1fr auto; gap: 0.2rem 0.5rem; }
  .gauges span { overflow: hidden; color: var(--muted); text-overflow: ellipsis; white-space: nowrap; }
  .gauges i { grid-column: span 2; height: 6px; border-radius: 3px; }
  .helm { display: grid; grid-template-columns: repeat(3, 1fr); gap: 0.5rem; }
  button { flex-direction: column; gap: 0; padding: 0.5rem 0; white-space: nowrap; }
  button { touch-action: none; user-select: none; }
  button.held { box-shadow: 0 0 0 2px var(--accent); }
  kbd { font: 0.75rem var(--font-mono); }
  p { margin: 0; color: var(--muted); text-align: center; font-variant-numeric: tabular-nums; }
  @media (hover: none) { kbd { display: none; } button { min-height: 3.25rem; } }
`;

/**
 * In the order of the buttons. Keys go by their place, so that they work on any layout.
 * @type {{label: string, hint: string, keys: string[], move: Move}[]}
 */
const CONTROLS = [
  { label: "Fire left", hint: "Q", keys: ["KeyQ"], move: { action: "fire", side: "left" } },
  { label: "Faster", hint: "W ↑", keys: ["KeyW", "ArrowUp"], move: { action: "accelerate" } },
  { label: "Fire right", hint: "E", keys: ["KeyE"], move: { action: "fire", side: "right" } },
  { label: "Turn left", hint: "A ←", keys: ["KeyA", "ArrowLeft"], move: { action: "turn_left" } },
  { label: "Slower", hint: "S ↓", keys: ["KeyS", "ArrowDown"], move: { action: "decelerate" } },
  { label: "Turn right", hint: "D →", keys: ["KeyD", "ArrowRight"], move: { action: "turn_right" } },
];

/** How many metres of sea a player's chart shows each way. */
const HORIZON = 400;
const RADIANS = Math.PI / 180;

/**
 * @param {HTMLElement} root
 * @param {BoardTable<Move>} table
 * @returns {Board<View, Move>}
 */
export function mount(root, table) {
  const board = add(root, "div", { className: "board" });
  const canvas = add(board, "canvas", { role: "img" });
  const panel = add(board, "div", { className: "panel" });
  const helm = takeHelm(add(panel, "div", { className: "helm" }), table);
  const gauges = add(panel, "div", { className: "gauges" });
  const status = add(panel, "p", {});
  /** @type {Frame} */ let frame;
  /** @type {View} */ let before;
  let arrived = 0;
  let animation = 0;

  /** Glides from the last tick's positions to this one's. */
  function animate() {
    const progress = Math.min(1, (performance.now() - arrived) / (frame.stepMs ?? 1));
    paint(canvas, frame, before, progress);
    cancelAnimationFrame(animation);
    if (progress < 1) animation = requestAnimationFrame(animate);
  }
  const resizing = new ResizeObserver(() => frame && animate());
  resizing.observe(canvas);
  table.signal.addEventListener("abort", () => resizing.disconnect());

  return {
    update(next) {
      if (next.turn !== frame?.turn || next.viewer !== frame.viewer) {
        before = next.turn === frame?.turn + 1 && next.viewer === frame.viewer ? frame.view : next.view;
        arrived = performance.now();
      }
      const takingHelm = next.canMove && !frame?.canMove;
      frame = next;
      const { ticks_left, ships, contacts } = frame.view;
      const seconds = Math.ceil(ticks_left / 10);
      const sunk = frame.viewer !== null && ships[0].health === 0 ? "Sunk · " : "";
      status.textContent = `${sunk}${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")} left`;
      canvas.ariaLabel = ["The sea", ...contacts.map((it) => `a ship ${it.distance} m off, bearing ${it.bearing}°`)]
        .join("; ");
      status.hidden = frame.ended;
      showGauges(gauges, frame);
      helm.update(frame);
      // On a phone the buttons begin out of sight, and the enemy does not wait.
      if (takingHelm) board.scrollIntoView({ block: "nearest" });
      animate();
    },
  };
}

/**
 * Turns keys and buttons into one move a tick: each press counts once, and what is held down repeats.
 * @param {HTMLElement} pad
 * @param {BoardTable<Move>} table
 */
function takeHelm(pad, table) {
  /** @type {Frame | undefined} */ let frame;
  /** @type {Set<Move>} */ const pressed = new Set();
  /** @type {Set<Move>} */ const held = new Set();
  let sentAt = 0;

  function act() {
    if (!frame?.canMove || sentAt === frame.turn) return;
    const { reload } = frame.view.ships[0];
    // Several controls held together take turns, and a side that is reloading does not waste one.
    const repeating = [...held].filter((move) => move.action !== "fire" || reload[move.side] === 0);
    const move = [...pressed][0] ?? repeating[frame.turn % repeating.length];
    if (!move) return;
    pressed.delete(move);
    sentAt = frame.turn;
    table.send(move);
  }

  for (const { label, hint, keys, move } of CONTROLS) {
    const button = add(pad, "button", { textContent: label, className: move.action === "fire" ? "primary" : "" });
    add(button, "kbd", { textContent: hint, ariaHidden: "true" });
    const tap = () => pressed.add(move) && act();
    const hold = () => {
      held.add(move);
      button.classList.add("held");
      tap();
    };
    const release = () => held.delete(move) && button.classList.remove("held");
    button.onpointerdown = hold;
    button.onpointerup = button.onpointerleave = button.onpointercancel = release;
    // A click with no pointer behind it comes from Enter, Space or a screen reader.
    button.onclick = ({ detail }) => detail === 0 && tap();
    button.oncontextmenu = (event) => event.preventDefault();

    const { signal } = table;
    addEventListener("keydown", (event) => {
      if (!keys.includes(event.code) || !frame?.canMove || isForThePage(event)) return;
      event.preventDefault();
      if (!event.repeat) hold();
    }, { signal });
    addEventListener("keyup", ({ code }) => keys.includes(code) && release(), { signal });
    addEventListener("blur", release, { signal });
  }

  return {
    /** @type {(next: Frame) => void} */
    update(next) {
      frame = next;
      pad.hidden = !frame.canMove;
      act();
    },
  };
}

/** @type {(event: KeyboardEvent) => boolean} */
function isForThePage({ ctrlKey, metaKey, altKey, target }) {
  const typing = target instanceof Element && target.closest("input, select, textarea, dialog") !== null;
  return ctrlKey || metaKey || altKey || typing;
}

/**
 * A player's own instruments, or every ship's hull for a spectator.
 * @type {(gauges: HTMLElement, frame: Frame) => void}
 */
function showGauges(gauges, frame) {
  const { ships, rules } = frame.view;
  /** @type {(label: string, text: string, full: number, color: string) => void} */
  function gauge(label, text, full, color) {
    const box = add(gauges, "div", {});
    add(box, "span", { textContent: label });
    add(box, "b", { textContent: text });
    add(box, "i", {}).style.background = `linear-gradient(90deg, ${color} ${full * 100}%, var(--line) 0)`;
  }
  gauges.replaceChildren();
  if (frame.viewer === null) {
    return ships.forEach(({ health }, at) =>
      gauge(frame.players[at].name, `${health || "Sunk"}`, health / 100, frame.players[at].color)
    );
  }
  const [{ health, speed, reload }] = ships;
  for (const [label, ticks] of Object.entries({ "Left guns": reload.left, "Right guns": reload.right })) {
    gauge(label, ticks > 0 ? "Loading" : "Ready", 1 - ticks / rules.reload_ticks, "var(--accent)");
  }
  gauge("Hull", `${health}`, health / 100, health > 50 ? "var(--good)" : "var(--bad)");
  gauge("Speed", `${speed}`, speed / rules.top_speed, "var(--muted)");
}

/**
 * Draws the sea with north up: round the viewer's ship, or all of it for a spectator.
 * @type {(canvas: HTMLCanvasElement, frame: Frame, before: View, progress: number) => void}
 */
function paint(canvas, { view, viewer, players }, before, progress) {
  const pen = canvas.getContext("2d");
  const half = canvas.clientWidth / 2;
  if (!pen || half === 0) return;
  const style = getComputedStyle(canvas);
  /** @type {(name: string) => string} */
  const theme = (name) => style.getPropertyValue(`--${name}`);
  const { sea_radius, gun_range, gun_arc, reload_ticks } = view.rules;
  const ships = view.ships.map((ship, at) => between(before.ships[at] ?? ship, ship, progress));
  const centre = viewer === null ? { x: 0, y: 0 } : ships[0];
  const scale = half / (viewer === null ? sea_radius + 30 : HORIZON);
  /** @type {(x: number, y: number) => [number, number]} */
  const onChart = (x, y) => [(x - centre.x) * scale, (y - centre.y) * scale];

  /** @type {(path: Path2D, color: string, alpha: number, at?: [number, number], degrees?: number) => void} */
  const fill = (path, color, alpha, at = [0, 0], degrees = 0) => {
    pen.save();
    pen.translate(...at);
    pen.rotate(degrees * RADIANS);
    Object.assign(pen, { fillStyle: color, globalAlpha: alpha }).fill(path);
    pen.restore();
  };
  /** @type {(text: string, color: string, at: [number, number]) => void} */
  const write = (text, color, [x, y]) => Object.assign(pen, { fillStyle: color }).fillText(text, x, y, 72);

  canvas.width = canvas.height = Math.round(2 * half * devicePixelRatio);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, canvas.width / 2, canvas.height / 2);
  Object.assign(pen, { font: `600 12px ${theme("font")}`, textAlign: "center", textBaseline: "middle" });
  fill(sector(half), theme("sunken"), 1);
  fill(sector(sea_radius * scale), theme("surface"), 1, onChart(0, 0));
  fill(sector(sea_radius * scale), theme("seat-0"), 0.16, onChart(0, 0));
  for (let y = -sea_radius; y < sea_radius; y += 60) {
    for (let x = -sea_radius + y % 120; x < sea_radius; x += 120) {
      if (Math.hypot(x, y) < sea_radius - 20) fill(WAVE, theme("seat-0"), 0.3, onChart(x, y));
    }
  }

  // The guns' arcs show while they are loaded, and flash when they fire.
  const arc = sector(gun_range * scale, gun_arc);
  for (const { x, y, heading, reload } of ships.filter(({ health }) => health > 0)) {
    for (const [beam, ticks] of [[-90, reload.left], [90, reload.right]]) {
      const flash = Math.max(0, ticks + 4 - reload_ticks) / 10;
      fill(arc, theme("accent"), ticks > 0 ? 0.06 + flash : 0.2, onChart(x, y), heading + beam);
    }
  }

  for (const [at, { player, x, y, heading, health }] of ships.entries()) {
    const { color, name } = players.find((seat) => seat.player === player) ?? players[0];
    const spot = onChart(x, y);
    if (health < before.ships[at]?.health) fill(sector(34), theme("bad"), 0.5, spot);
    fill(HULL, health > 0 ? color : theme("neutral"), health > 0 ? 1 : 0.5, spot, heading);
    fill(SAILS, theme("surface"), health > 0 ? 1 : 0, spot, heading);
    if (viewer === null && health > 0) write(name, theme("text"), [spot[0], spot[1] + 28]);
  }

  for (const { distance, bearing, player, health } of view.contacts) {
    const seat = players.find((seat) => seat.player === player);
    const color = seat?.color ?? theme("neutral");
    const angle = (view.ships[0].heading + bearing) * RADIANS;
    // A sail beyond the chart shows at its rim.
    const reach = Math.min(distance * scale, half - 44);
    const [x, y] = [reach * Math.sin(angle), -reach * Math.cos(angle)];
    fill(sector(Math.max(18, reach * 0.12)), color, 0.2, [x, y]);
    fill(SIGHTING, color, 1, [x, y]);
    write(seat?.name ?? `${distance} m`, theme("text"), [x, y + 22]);
    if (health === "low") write("damaged", theme("bad"), [x, y - 22]);
  }
}

const HULL = new Path2D("M0-20Q10-8 7 10L5 16H-5L-7 10Q-10-8 0-20Z");
const SAILS = new Path2D("M-8-3Q0-11 8-3Q0-6-8-3ZM-9 8Q0 0 9 8Q0 5-9 8Z");
const SIGHTING = new Path2D("M-11 5H11L7 10H-7ZM1-13V3H10ZM-1-9V3H-8Z");
const WAVE = new Path2D("M-8 0Q-4-4 0 0T8 0V1.5Q4 5.5 0 1.5T-8 1.5Z");

/**
 * A disc, or the slice of it within `spread` degrees of straight up.
 * @type {(radius: number, spread?: number) => Path2D}
 */
function sector(radius, spread = 180) {
  const path = new Path2D("M0 0");
  path.arc(0, 0, radius, (-90 - spread) * RADIANS, (-90 + spread) * RADIANS);
  return path;
}

/** @type {(from: Ship, to: Ship, progress: number) => Ship} */
function between(from, to, progress) {
  const turned = (to.heading - from.heading + 540) % 360 - 180;
  const [x, y] = [from.x + (to.x - from.x) * progress, from.y + (to.y - from.y) * progress];
  return { ...to, x, y, heading: from.heading + turned * progress };
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Node} parent
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}
