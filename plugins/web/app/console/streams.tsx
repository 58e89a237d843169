import type { JSX } from "preact";
import { client } from "../session.ts";
import { Action, openDialog } from "../ui/dialog.tsx";
import { figure, moment, span, words } from "../ui/format.ts";
import { Page, Section, Status, Verbatim } from "../ui/page.tsx";
import { Table } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";

const BEHIND_MS = 10_000;

export function Streams(): JSX.Element {
  return (
    <Page title="Streams" lead="How far each consumer has come, in every service.">
      <Table
        from={() => client.admin("GET /api/v1/internal/streams")}
        every={3000}
        columns={{
          Stream: ({ stream }) => <code>{stream}</code>,
          Group: ({ group }) => group,
          Waiting: ({ lag }) => figure(lag),
          "In hand": ({ pending }) => figure(pending),
          Oldest: ({ oldest_age_ms: age }) => (
            <>
              {age ? span(age) : <Status of="caught_up" />}
              {age > BEHIND_MS && <Status of="behind" />}
            </>
          ),
        }}
        empty="No consumer is declared."
      />
    </Page>
  );
}

function Inspect({ value }: { value: unknown }): JSX.Element {
  return <button type="button" onClick={() => openDialog("The entry", <Verbatim value={value} />)}>Inspect</button>;
}

async function retry(id: string): Promise<void> {
  const reply = await client.admin("POST /api/v1/internal/streams/dead-letters/{id}/retry", { params: { id } });
  if (reply.outcome === "failed") throw new Error(`it failed again: ${reply.dead_letter.error}`);
  toast(reply.outcome === "handled" ? "The entry was handled." : "The entry is queued for its consumer.");
}

function discard(id: string): Promise<unknown> {
  return client.admin("DELETE /api/v1/internal/streams/dead-letters/{id}", { params: { id } });
}

function replay(params: { notification_id: string; route_id: string }): Promise<unknown> {
  return client.admin("POST /api/v1/internal/notifications/dead-letters/{notification_id}/{route_id}/replay", {
    params,
  });
}

export function DeadLetters(): JSX.Element {
  const lead = (
    <>
      Work that was set aside. Mail that could not be sent is under <a href="#/console/mail">Mail</a>.
    </>
  );
  return (
    <Page title="Dead letters" lead={lead}>
      <Section title="Stream entries">
        <Table
          from={(query) => client.admin("GET /api/v1/internal/streams/dead-letters", { query })}
          columns={{
            Consumer: ({ stream, group }) => <code>{stream} → {group}</code>,
            Error: ({ error }) => error,
            When: ({ created_at_ms }) => moment(created_at_ms),
            Actions: ({ id, fields }) => (
              <>
                <Inspect value={fields} />
                <Action label="Retry" run={() => retry(id)} />
                <Action
                  kind="danger"
                  label="Discard"
                  confirm="The entry is dropped for good, and is never handled."
                  run={() => discard(id)}
                />
              </>
            ),
          }}
          empty="No entry was set aside."
        />
      </Section>
      <Section title="Notifications">
        <Table
          from={(query) => client.admin("GET /api/v1/internal/notifications/dead-letters", { query })}
          columns={{
            Route: ({ route_id }) => <code>{route_id}</code>,
            Error: ({ failure_message }) => failure_message,
            When: ({ created_at_ms }) => moment(created_at_ms),
            Actions: ({ notification_id, route_id, replayed_at_ms }) =>
              replayed_at_ms
                ? <Status of="replayed" />
                : <Action label="Replay" run={() => replay({ notification_id, route_id })} />,
          }}
          empty="No notification ran out of attempts."
        />
      </Section>
      <Section title="Malformed intents">
        <Table
          from={(query) => client.admin("GET /api/v1/internal/notifications/malformed-intents", { query })}
          columns={{
            Cause: ({ failure_code }) => words(failure_code),
            Error: ({ failure_message }) => failure_message,
            When: ({ recorded_at_ms }) => moment(recorded_at_ms),
            Actions: ({ raw_fields_json }) => <Inspect value={raw_fields_json} />,
          }}
          empty="Every intent was well formed."
        />
      </Section>
    </Page>
  );
}
