// Runs a peer's server or its players under Node: `node drive.mjs PEER PORT MATCHES MOVES`.
// Each answers the commands on its standard input with a line "done", and ends when that input does.
import process from "node:process";
import { createInterface } from "node:readline";

const [name, ...numbers] = process.argv.slice(2);
const [port, matches, moves] = numbers.map(Number);
const peer = await import(`./${name}.mjs`);
let tables = [];

const commands = {
  serve: () => peer.serve(port),
  async seat() {
    tables = await Promise.all(Array.from({ length: matches }, () => peer.seat(port, moves)));
  },
  play: () => Promise.all(tables.map((table) => table.play())),
  leave: () => Promise.all(tables.map((table) => table.leave())),
};

for await (const command of createInterface({ input: process.stdin })) {
  await commands[command]();
  console.log("done");
}
process.exit();
