import assert from "node:assert/strict";
import { Application, Invite, Membership } from "../../../contracts/lobby.ts";
import { ok, outcome } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import type { DeskUser } from "../../../tests/support/lobby-desk.ts";
import { testOn, testOnBothStores } from "../../../tests/support/stores.ts";

const applyTo = (id: string, { send, name }: DeskUser, race_name = name) =>
  send(`POST /games/${id}/applications`, { race_name });

testOnBothStores("an application is rejected, made again and approved, and each step is told", async (store) => {
  await using lobby = await startLobby(store);
  const ada = await lobby.user();
  const id = await lobby.open();
  const game = { game_id: id, game_name: "Andromeda" };
  const submitted = await applyTo(id, ada, " Zerg ");
  const first = Application.strict().parse(submitted.body).application_id;
  assert.equal(submitted.status, 201);
  assert.deepEqual(await lobby.holds(ada), {});
  assert.deepEqual(await lobby.intents("application.submitted"), [{
    to: "admins",
    key: `lobby.application.submitted:${first}`,
    payload: { ...game, applicant_user_id: ada.id, applicant_name: "Zerg" },
  }]);
  assert.equal(outcome(await applyTo(id, ada)), "409 conflict");
  assert.equal(outcome(await ada.send(`POST /games/${id}/applications/${first}/approve`)), "403 forbidden");
  const elsewhere = await lobby.admin(`POST /games/${await lobby.open()}/applications/${first}/approve`);
  assert.equal(outcome(elsewhere), "404 subject_not_found");

  assert.ok((await ok(lobby.admin(`POST /games/${id}/applications/${first}/reject`))).decided_at);
  lobby.clock.advance(5);
  const second = await lobby.apply(id, ada, "Zerg");
  const seat = Membership.strict().parse(await ok(lobby.admin(`POST /games/${id}/applications/${second}/approve`)));
  assert.deepEqual([seat.user_id, seat.race_name, seat.status], [ada.id, "Zerg", "active"]);
  assert.deepEqual(await lobby.holds(ada), { reservations: ["Zerg"] });
  for (const [decision, application] of [["rejected", first], ["approved", second]]) {
    const key = `lobby.membership.${decision}:${application}`;
    assert.deepEqual(await lobby.intents(`membership.${decision}`), [{ to: [ada.id], key, payload: game }]);
    for (const again of ["approve", "reject"]) {
      assert.equal(
        outcome(await lobby.admin(`POST /games/${id}/applications/${application}/${again}`)),
        "409 conflict",
      );
    }
  }
  assert.deepEqual(await lobby.column(ada.send, "/my/applications", "status"), ["approved", "rejected"]);
  assert.deepEqual(await lobby.column(ada.send, "/my/applications", "game_type"), ["public", "public"]);
  assert.deepEqual(await lobby.column(lobby.admin, `/games/${id}/applications?status=rejected`, "application_id"), [
    first,
  ]);
});

testOn("sqlite", "an application whose name was taken meanwhile stays submitted", async (store) => {
  await using lobby = await startLobby(store);
  const [ada, bob, eve] = await lobby.users(3);
  const id = await lobby.open({ min_players: 1 });
  const late = await lobby.apply(id, bob, "P1L0T");
  await lobby.join(id, ada, undefined, "Pilot");
  assert.equal(outcome(await lobby.admin(`POST /games/${id}/applications/${late}/approve`)), "422 name_taken");
  assert.equal(outcome(await applyTo(id, eve, "pilot")), "422 name_taken");
  assert.equal((await lobby.intents("membership.approved")).length, 1);

  await lobby.order(id, "ready-to-start");
  assert.deepEqual(await lobby.column(bob.send, "/my/applications", "status"), ["submitted"]);
  assert.equal(outcome(await lobby.admin(`POST /games/${id}/applications/${late}/approve`)), "409 conflict");
  await lobby.order(id, `applications/${late}/reject`);
});

testOnBothStores("an invite is redeemed, declined or revoked once, by the right user", async (store) => {
  await using lobby = await startLobby(store);
  const [owner, ada, bob] = await lobby.users(3);
  const id = await lobby.open({}, owner);
  const game = { game_id: id, game_name: "Andromeda" };
  const act = (user: DeskUser, invite: string, action: string) =>
    user.send(`POST /games/${id}/invites/${invite}/${action}`, action === "redeem" ? { race_name: user.name } : {});

  const toAda = await lobby.invite(id, owner, ada);
  assert.deepEqual(await lobby.column(ada.send, "/my/invites", "inviter_name"), [owner.id]);
  await lobby.join(id, owner, owner);
  const { items: [{ game_name, inviter_name, ...listed }] } = await ok(ada.send("GET /my/invites"));
  assert.deepEqual([game_name, inviter_name], ["Andromeda", owner.name]);
  assert.equal(Invite.strict().parse(listed).expires_at, (await lobby.game(id)).enrollment_ends_at * 1000);

  for (const [user, action] of [[bob, "redeem"], [owner, "decline"], [ada, "revoke"]] as const) {
    assert.equal(outcome(await act(user, toAda, action)), "403 forbidden");
  }
  assert.equal((await ok(act(ada, toAda, "redeem"))).race_name, ada.name);
  assert.deepEqual((await lobby.intents("invite.redeemed")).at(-1), {
    to: [owner.id],
    key: `lobby.invite.redeemed:${toAda}`,
    payload: { ...game, invitee_user_id: ada.id, invitee_name: ada.name },
  });
  assert.equal((await ok(act(bob, await lobby.invite(id, owner, bob), "decline"))).status, "declined");
  const toBob = await lobby.invite(id, owner, bob);
  assert.deepEqual((await lobby.intents("invite.created")).at(-1), {
    to: [bob.id],
    key: `lobby.invite.created:${toBob}`,
    payload: { ...game, inviter_user_id: owner.id, inviter_name: owner.name },
  });
  assert.equal((await ok(act(owner, toBob, "revoke"))).status, "revoked");
  for (
    const [user, invite, action] of [[bob, toBob, "redeem"], [ada, toAda, "decline"], [owner, toAda, "revoke"]] as const
  ) {
    assert.equal(outcome(await act(user, invite, action)), "409 conflict");
  }
  assert.deepEqual(await ok(bob.send("GET /my/invites")), { items: [] });
  assert.equal((await lobby.column(owner.send, `/games/${id}/invites`, "race_name")).filter(Boolean).length, 2);
});

testOn("sqlite", "joining is refused for each cause with its own code", async (store) => {
  await using lobby = await startLobby(store);
  const [owner, member, invited, blocked, barred, late] = await lobby.users(6);
  const [open, own] = [await lobby.open(), await lobby.open({}, owner)];
  const invite = (id: string, invitee: { id: string }, by = owner) =>
    by.send(`POST /games/${id}/invites`, { invitee_user_id: invitee.id });
  await lobby.join(own, member, owner);
  await lobby.invite(own, owner, invited);
  await lobby.order(own, `memberships/${(await lobby.join(own, blocked, owner)).membership_id}/block`);
  const toBarred = await lobby.invite(own, owner, barred);
  await lobby.sanction(barred, "game_join_block");

  const refusals = {
    "400 invalid_request": [await applyTo(open, late, "Pilot Nova"), await invite(own, { id: " " })],
    "403 forbidden": [await invite(own, late, member), await invite(open, late)],
    "404 subject_not_found": [await invite(own, { id: "nobody" }), await applyTo("game-none", late)],
    "409 conflict": [
      await applyTo(own, late),
      await applyTo(await lobby.draft(), barred),
      await invite(own, member),
      await invite(own, invited),
      await invite(own, blocked),
      await invite(await lobby.open({ enrollment_ends_at: 1 }, owner), late),
    ],
    "422 eligibility_denied": [
      await applyTo(open, barred, member.name),
      await barred.send(`POST /games/${own}/invites/${toBarred}/redeem`, { race_name: "Barred" }),
      await lobby.sanction(owner, "private_game_manage_block").then(() => invite(own, late)),
    ],
  };
  for (const [expected, replies] of Object.entries(refusals)) {
    assert.deepEqual(replies.map(outcome), replies.map(() => expected));
  }
});
