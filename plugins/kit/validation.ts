import { z } from "zod";
import { ApiError } from "../../contracts/api-error.ts";

/** A path into JSON as people write it: `planets[2].name`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path.map((key, at) => typeof key === "number" ? `[${key}]` : `${at ? "." : ""}${String(key)}`).join("");
}

/** One line that names the field. A message such as "must not be empty" reads on from the field's name. */
export function describeIssue(issue: z.core.$ZodIssue, whole: string): string {
  if (issue.code === "unrecognized_keys") {
    return `unknown field ${JSON.stringify(formatPath([...issue.path, issue.keys[0].slice(0, 100)]))}`;
  }
  const field = formatPath(issue.path).slice(0, 200) || whole;
  if (issue.code === "invalid_type" && issue.message.endsWith("received undefined")) return `${field} is required`;
  return /^(must|is|needs) /.test(issue.message) ? `${field} ${issue.message}` : `${field}: ${issue.message}`;
}

/** Each schema as generated code, which is several times faster and gives the same results. */
const compiled = new WeakMap<z.ZodType, z.ZodType>();
const compile = (schema: z.ZodType): z.ZodType => z.compile(schema);

/**
 * Parses `value`, or throws a 400 that names the first bad field; `whole` names the value itself. A refinement may
 * choose the error's code with `params: { code }`.
 */
export function parseOrRefuse<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  whole: string,
): z.output<Schema> {
  const result = (compiled.getOrInsertComputed(schema, compile) as Schema).safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const code = (issue.code === "custom" && issue.params?.code) || "invalid_request";
  throw new ApiError(400, code, describeIssue(issue, whole));
}
