import assert from "node:assert/strict";
import { ok, outcome, type Reply } from "../../tests/support/http.ts";
import { startLobby } from "../../tests/support/lobby.ts";
import { LOBBY } from "../../tests/support/lobby-desk.ts";
import { testOn, testOnBothStores, type TestStore } from "../../tests/support/stores.ts";

/** A lobby, and where the store allows it a second node, which gets every other request of a race. */
async function startNodes(store: TestStore) {
  const stack = new AsyncDisposableStack();
  const lobby = stack.use(await startLobby(store));
  const other = store.engine === "redis" ? stack.use(await startLobby(store, { clock: lobby.clock })) : lobby;
  return { ...lobby, node: (at: number) => at % 2 ? other : lobby, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

const outcomes = async (racing: Promise<Reply>[]) => (await Promise.all(racing)).map(outcome).sort();

testOnBothStores("the last seat goes to one of those who race for it", async (store) => {
  await using lobby = await startNodes(store);
  const [owner, ...guests] = await lobby.users(7);
  const settings = { min_players: 1, max_players: 1, start_gap_players: 1 };
  const [own, open] = [await lobby.open(settings, owner), await lobby.open(settings)];
  const invites = await Promise.all(guests.map((guest) => lobby.invite(own, owner, guest)));
  const applications = await Promise.all(guests.map((guest) => lobby.apply(open, guest)));
  await lobby.join(own, owner, owner);
  await lobby.join(open, owner);

  const oneWinner = ["200", ...guests.slice(1).map(() => "409 conflict")];
  const redeeming = guests.map(({ id, name }, at) =>
    lobby.node(at).server.as(id)(`POST ${LOBBY}/games/${own}/invites/${invites[at]}/redeem`, { race_name: name })
  );
  const approving = applications.map((id, at) =>
    lobby.node(at).admin(`POST /games/${open}/applications/${id}/approve`)
  );
  assert.deepEqual(await Promise.all([outcomes(redeeming), outcomes(approving)]), [oneWinner, oneWinner]);
  for (const id of [own, open]) assert.equal((await ok(lobby.admin(`GET /games/${id}/memberships`))).items.length, 2);
  const held = await Promise.all(guests.map(lobby.holds));
  assert.equal(held.flatMap(({ reservations = [] }) => reservations).length, 2);
});

testOnBothStores("one name in look-alike spellings goes to one user, across games", async (store) => {
  await using lobby = await startNodes(store);
  const spellings = ["Pilot", "P1L0T", "Рilot", "pilοt", "PIIOT", "Ｐｉｌｏｔ"];
  const paths = await Promise.all(spellings.map(async (name) => {
    const id = await lobby.open();
    return `/games/${id}/applications/${await lobby.apply(id, await lobby.user(), name)}/approve`;
  }));
  assert.deepEqual(
    await outcomes(paths.map((path, at) => lobby.node(at).admin(`POST ${path}`))),
    ["200", ...spellings.slice(1).map(() => "422 name_taken")],
  );
  assert.equal((await lobby.intents("membership.approved")).length, 1);
});

testOnBothStores("a start that races a cancel is refused, or has its job stopped", async (store) => {
  await using lobby = await startNodes(store);
  await Promise.all((await lobby.users(8)).map(async (member, round) => {
    const id = await lobby.gameIn("ready_to_start", [member]);
    const commands = round % 2 ? ["start", "start", "cancel", "cancel"] : ["cancel", "start", "start", "cancel"];
    const replies = await Promise.all(commands.map((name, at) => lobby.node(at).admin(`POST /games/${id}/${name}`)));
    const won = (name: string) => replies.filter(({ status }, at) => status === 200 && commands[at] === name).length;
    assert.deepEqual([won("cancel"), won("start") <= 1], [1, true]);
    assert.equal((await lobby.game(id)).status, "cancelled");
    assert.equal((await lobby.sent("runtime:start_jobs", id)).length, won("start"));
    assert.equal((await lobby.sent("runtime:stop_jobs", id)).length, won("start"));
    assert.deepEqual(await lobby.holds(member), {});
  }));
});

testOnBothStores("no application that races a cancel is left submitted", async (store) => {
  await using lobby = await startNodes(store);
  const [id, [first, ...others]] = [await lobby.open(), await lobby.users(12)];
  const applying = [first, ...others].map((user) =>
    user.send(`POST /games/${id}/applications`, { race_name: user.name })
  );
  await Promise.race(applying);
  await lobby.node(1).order(id, "cancel");
  const accepted = (await outcomes(applying)).filter((answer) => answer === "201");
  assert.deepEqual(
    await lobby.column(lobby.admin, `/games/${id}/applications`, "status"),
    accepted.map(() => "rejected"),
  );
});

testOn("redis", "two nodes that tick together close each enrollment once", async (store) => {
  await using lobby = await startNodes(store);
  const games = await Promise.all((await lobby.users(8)).map(async (owner) => {
    const id = await lobby.gameIn("enrollment_open", [owner], owner);
    return { id, invite: await lobby.invite(id, owner, await lobby.user()) };
  }));
  await lobby.tickAfter(8 * 86_400_000);
  for (const { id } of games) await lobby.reaches(id, "ready_to_start");
  await lobby.node(1).server.stop();
  assert.deepEqual(
    (await lobby.intents("invite.expired")).map(({ key }) => key).sort(),
    games.map(({ invite }) => `lobby.invite.expired:${invite}`).sort(),
  );
});
