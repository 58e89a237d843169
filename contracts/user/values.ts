import { z } from "zod";
import { Text, trimSpace } from "../values.ts";

/** The assigned codes of ISO 3166-1 alpha-2. `Intl` also knows reserved and private ones, such as EU and XK. */
const COUNTRIES = new Set(
  `
  AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY BZ CA CC
  CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD
  GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH
  KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV MW
  MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY QA RE RO RS RU RW SA SB SC
  SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY
  UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW
`.trim().split(/\s+/),
);

/** A text field whose absence is refused in the same words as its being empty. */
export function filled(schema: z.ZodString): z.ZodType<string, string> {
  return z.string({ error: ({ input }) => input === undefined ? "must not be empty" : undefined }).pipe(schema);
}

/** One of an enum's values, with white space around it allowed. */
export function trimmed<Values extends z.ZodEnum>(values: Values): z.ZodType<z.output<Values>, z.output<Values>> {
  const schema = z.preprocess((given) => typeof given === "string" ? trimSpace(given) : given, values);
  return schema as z.ZodType<z.output<Values>, z.output<Values>>;
}

/** A short free-form label, such as a reason or a scope. */
export const Label = filled(Text.max(256, "must be at most 256 characters"));

/** An assigned ISO 3166-1 alpha-2 code, in upper case. */
export const CountryCode = Text.refine(
  (code) => COUNTRIES.has(code),
  "must be an assigned ISO 3166-1 alpha-2 code in upper case",
);

/** The name that other players see. It may be empty. */
export const DisplayName = z.string().overwrite(trimSpace)
  .refine((name) => name.length <= 128 && [...name].length <= 64, "must be at most 64 characters")
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), "must not hold control characters or broken Unicode");

/** An RFC 3339 time in UTC, as replies give it. */
export const Timestamp = z.iso.datetime();

/** An RFC 3339 time with any offset, which comes out in UTC. */
export const GivenTime = Text.pipe(z.iso.datetime({ offset: true, error: "must be an RFC 3339 time" }))
  .transform((time) => new Date(time).toISOString())
  .refine((time) => /^\d{4}-/.test(time), "must be within the years 0000 to 9999 in UTC")
  .meta({ format: "date-time" });

/** Who gave a command. */
export const Actor = z.strictObject({ type: Label, id: Label.optional() });
export type Actor = z.infer<typeof Actor>;

/** The actor of what sign-in does by itself, or on behalf of its caller. */
export const AUTH_ACTOR: Actor = { type: "service", id: "authsession" };

/** Why a command was given, and by whom. */
export const Audit = z.strictObject({ reason_code: Label, actor: Actor });
export type Audit = z.infer<typeof Audit>;
