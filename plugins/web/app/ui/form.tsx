import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { type Fields, initialOf, objectOf, type Schema, variantsOf } from "./fields.ts";
import { explain } from "./format.ts";
import { refresh } from "./load.tsx";
import { SchemaInput } from "./schema-input.tsx";
import { toast } from "./toasts.tsx";

/** Something that the user does. */
export interface Deed<Values> {
  /** Does it. What it throws is shown to the user. */
  run(values: Values): unknown;
  /** A toast for when it has succeeded. */
  done?: string;
}

/** Runs a deed one at a time, and then refreshes the screen. */
export function useDeed<Values>(
  { run, done }: Deed<Values>,
  onError = (message: string): void => toast(message, { tone: "bad" }),
): { busy: boolean; perform(values: Values): Promise<void> } {
  const [busy, setBusy] = useState(false);
  async function perform(values: Values): Promise<void> {
    if (busy) return;
    setBusy(true);
    try {
      await run(values);
      if (done) toast(done);
    } catch (error) {
      onError(explain(error));
    }
    setBusy(false);
    refresh();
  }
  return { busy, perform };
}

interface FormProps<Values> extends Deed<Values> {
  submit: string;
  danger?: boolean;
  /** More buttons, beside the one that submits. */
  children?: ComponentChildren;
}

/** A refusal names fields as the API does, and the user knows them by their labels. */
function relabelled(refusal: string, { properties = {} }: Schema): string {
  return refusal.replace(
    /\b[a-z]+(_[a-z]+)+\b/g,
    (name) => properties[name]?.title ? `“${properties[name].title}”` : name,
  );
}

/** A form for any JSON Schema. A refusal shows under its inputs, which keep what was typed. */
export function SchemaForm<Values>(
  { schema, submit, danger, children, ...deed }: FormProps<Values> & { schema: Schema },
): JSX.Element {
  const [value, setValue] = useState(() => initialOf(schema));
  const [refusal, setRefusal] = useState("");
  const { busy, perform } = useDeed(deed, setRefusal);
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    setRefusal("");
    perform(value as Values);
  };
  return (
    <form class="form" onSubmit={onSubmit}>
      <SchemaInput
        schema={schema}
        label={schema.properties || variantsOf(schema) ? "" : "Value"}
        required
        value={value}
        onChange={setValue}
      />
      {refusal && <p class="refusal" role="alert">{relabelled(refusal, schema)}</p>}
      <div class="row">
        <button type="submit" class={danger ? "danger" : "primary"} aria-disabled={busy}>{submit}</button>
        {children}
      </div>
    </form>
  );
}

export function Form<Values>({ fields, ...props }: FormProps<Values> & { fields: Fields<Values> }): JSX.Element {
  return <SchemaForm {...props} schema={objectOf(fields)} />;
}

/** Shows `children` with the values of a row of filters, as they change. */
export function Filtered<Values>(
  { by, children }: { by: Fields<Values>; children(values: Values): ComponentChildren },
): JSX.Element {
  const schema = objectOf(by);
  const [values, setValues] = useState(() => initialOf(schema));
  return (
    <>
      <div class="filters">
        <SchemaInput schema={schema} label="" required value={values} onChange={setValues} />
      </div>
      {children(values as Values)}
    </>
  );
}
