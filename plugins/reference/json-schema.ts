import { z } from "zod";

/** A JSON Schema, as far as the descriptions look into it. */
export type JsonSchema = z.core.JSONSchema.JSONSchema;

/**
 * Puts named schemas where they are used, since their `$ref`s would mean another place once inside a description.
 * Where a schema recurs within itself, it stands as any value.
 */
function inlined(node: unknown, named: Record<string, unknown>, within: string[]): unknown {
  if (Array.isArray(node)) return node.map((item) => inlined(item, named, within));
  if (typeof node !== "object" || node === null) return node;
  const { $ref, ...rest } = node as JsonSchema;
  if (typeof $ref !== "string") {
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, inlined(value, named, within)]));
  }
  const name = $ref.replace(/^#\/[^/]+\//, "");
  return inlined(within.includes(name) ? rest : { ...named[name] as object, ...rest }, named, [...within, name]);
}

/** What `schema` accepts (`input`) or gives (`output`), as JSON Schema that stands inline. */
export function toJsonSchema(schema: z.ZodType, io: "input" | "output", target = "draft-2020-12"): JsonSchema {
  const { $schema: _, $defs, definitions, ...root } = z.toJSONSchema(schema, {
    io,
    target,
    unrepresentable: "any",
    override({ jsonSchema }) {
      // Zod bounds every integer by what JavaScript can hold, which would only clutter the reference.
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.format) delete jsonSchema.pattern;
    },
  });
  return inlined(root, { ...$defs, ...definitions as object, "#": root }, ["#"]) as JsonSchema;
}

/** The schemas of a union, or the schema itself. */
export function variantsOf(schema: JsonSchema): JsonSchema[] {
  return (schema.oneOf ?? schema.anyOf ?? [schema]) as JsonSchema[];
}

/** An object schema's fields. */
export function fieldsOf(schema: JsonSchema): Array<{ name: string; required: boolean; schema: JsonSchema }> {
  return Object.entries(schema.properties ?? {})
    .map(([name, field]) => ({
      name,
      required: schema.required?.includes(name) ?? false,
      schema: field as JsonSchema,
    }));
}
