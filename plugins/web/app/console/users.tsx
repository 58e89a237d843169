import type { JSX } from "preact";
import type { Account, SanctionCode } from "../../../../contracts/user.ts";
import { go, to } from "../navigation.ts";
import { Person, shownName } from "../people.tsx";
import { client } from "../session.ts";
import { Action } from "../ui/dialog.tsx";
import { narrowing, text, titled } from "../ui/fields.ts";
import { Filtered } from "../ui/form.tsx";
import { moment, words } from "../ui/format.ts";
import { unless, useLoad } from "../ui/load.tsx";
import { Page, Status } from "../ui/page.tsx";
import { Table } from "../ui/table.tsx";
import { audited, REASON } from "./audit.tsx";

export const SANCTIONS = titled<SanctionCode>({
  game_join_block: "May not join games",
  profile_update_block: "May not change their profile",
  private_game_create_block: "May not create campaigns",
  private_game_manage_block: "May not manage campaigns",
  login_block: "May not sign in",
  permanent_block: "Blocked for good: forfeits everything",
});

function lookUp(who: string): Promise<{ user: Account }> {
  if (who.includes("@")) return client.admin("POST /api/v1/internal/user-lookups/by-email", { body: { email: who } });
  if (who.startsWith("user-")) {
    return client.admin("GET /api/v1/internal/users/{user_id}", { params: { user_id: who } });
  }
  return client.admin("POST /api/v1/internal/user-lookups/by-user-name", { body: { user_name: who } });
}

async function find({ who }: { who: string }): Promise<void> {
  const found = await unless(lookUp(who.trim()), 404);
  if (!found) throw new Error("no user has exactly this address, user name or id");
  go("console", "users", found.user.user_id);
}

function Registration(): JSX.Element | null {
  const { data } = useLoad({ from: () => client.admin("GET /api/v1/internal/registration") });
  if (!data) return null;
  return (
    <Action
      label={data.open ? "Close registration" : "Open registration"}
      confirm={data.open ? "Only those who have an account can sign in." : "Anyone can make an account."}
      run={() => client.admin("PUT /api/v1/internal/registration", { body: { open: !data.open } })}
    />
  );
}

export function Users(): JSX.Element {
  const actions = (
    <>
      <Registration />
      <Action
        label="Block an address"
        confirm="It cannot sign in or register, and its devices are signed out."
        fields={{ email: text("E-mail address"), ...REASON }}
        done="The address is blocked."
        run={(values) => client.admin("POST /api/v1/internal/user-blocks", { body: audited(values) })}
      />
      <Action kind="primary" label="Find" fields={{ who: text("E-mail address, user name or id") }} run={find} />
    </>
  );
  return (
    <Page title="Users" actions={actions}>
      <Filtered
        by={{
          paid_state: narrowing("Plan", ["free", "paid"]),
          sanction_code: narrowing<SanctionCode>("Sanction", SANCTIONS),
        }}
      >
        {(filter) => (
          <Table
            from={(page) => client.admin("GET /api/v1/internal/users", { query: { ...page, ...filter } })}
            given={filter}
            columns={{
              User: (user) => (
                <a href={to("console", "users", user.user_id)}>
                  <Person id={user.user_id} name={shownName(user)} />
                </a>
              ),
              Address: ({ email }) => email,
              Plan: ({ entitlement, active_sanctions }) => (
                <>
                  {words(entitlement.plan_code)}
                  {active_sanctions.length > 0 && <Status of="sanctioned" />}
                </>
              ),
              Joined: ({ created_at }) => moment(created_at),
            }}
            empty="No user fits."
          />
        )}
      </Filtered>
    </Page>
  );
}
