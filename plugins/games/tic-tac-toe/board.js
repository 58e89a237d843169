// @ts-check
/** @import { Board, BoardTable } from "orrery" */

const LINES = [[0, 1, 2], [3, 4, 5], [6, 7, 8], [0, 3, 6], [1, 4, 7], [2, 5, 8], [0, 4, 8], [2, 4, 6]];

export const help = "Take turns to mark a cell. Three of your marks in a row, a column or a diagonal win.";

export const css = `
  .grid { display: grid; grid-template-columns: repeat(3, 1fr); gap: 10px; max-width: 26rem; margin: auto; }
  button { position: relative; aspect-ratio: 1; padding: 0; border-radius: var(--radius); background: var(--sunken); }
  button[aria-disabled="true"] { opacity: 1; }
  button[aria-disabled="true"]:hover { border-color: var(--line); }
  button.won { background: color-mix(in srgb, currentColor 16%, var(--surface)); box-shadow: 0 0 0 2px; }
  button::before, button::after { position: absolute; animation: appear 0.15s ease-out; }
  [data-mark="O"]::before { content: ""; inset: 22%; border: 11px solid; border-radius: 50%; }
  [data-mark="X"]::before, [data-mark="X"]::after {
    content: ""; width: 68%; border-top: 11px solid; border-radius: 6px; rotate: 45deg;
  }
  [data-mark="X"]::after { rotate: -45deg; }
  p { margin: 1rem 0 0; color: var(--muted); text-align: center; }
  @keyframes appear { from { scale: 0.4; opacity: 0; } }
`;

/**
 * @param {HTMLElement} root
 * @param {BoardTable<{x: number, y: number}>} table
 * @returns {Board<{board: string}>}
 */
export function mount(root, table) {
  const grid = root.appendChild(Object.assign(document.createElement("div"), { className: "grid" }));
  const caption = root.appendChild(document.createElement("p"));
  const cells = Array.from({ length: 9 }, (_, at) => {
    const cell = grid.appendChild(document.createElement("button"));
    cell.onclick = () => cell.ariaDisabled === "false" && table.send({ x: at % 3, y: Math.floor(at / 3) });
    return cell;
  });

  return {
    update({ view: { board }, players, viewer, canMove }) {
      const won = LINES.filter((line) => line.every((at) => board[at] !== "-" && board[at] === board[line[0]])).flat();
      for (const [at, cell] of cells.entries()) {
        const mark = board[at];
        cell.dataset.mark = mark;
        cell.style.color = players["XO".indexOf(mark)]?.color ?? "";
        cell.classList.toggle("won", won.includes(at));
        cell.ariaLabel = `Row ${Math.floor(at / 3) + 1}, column ${at % 3 + 1}: ${mark === "-" ? "empty" : mark}`;
        // Not `disabled`, which would take the keyboard's focus away after every move.
        cell.ariaDisabled = String(!canMove || mark !== "-");
      }
      caption.textContent = players
        .map(({ player, name }, seat) => `${player === viewer ? "You play" : `${name} plays`} ${"XO"[seat]}`)
        .join(" · ");
    },
  };
}
