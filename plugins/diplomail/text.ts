import { Buffer } from "node:buffer";
import type { Letter } from "../../contracts/diplomail.ts";
import { invalidRequest } from "../kit/errors.ts";
import type { Settings } from "./settings.ts";

/** The language of a body that is too short, or too mixed, to tell. */
const UNDETERMINED = "und";

const MIN_DETECTED_CODE_POINTS = 25;
const PREVIEW_CODE_POINTS = 120;

/** What a message says, ready to be stored. */
export interface Wording {
  subject: string;
  body: string;
  body_lang: string;
}

function fit(field: string, given: string, trailing: string, maxBytes: number): string {
  let end = given.length;
  while (end > 0 && trailing.includes(given[end - 1])) end--;
  const text = given.slice(0, end);
  if (!text.isWellFormed()) throw invalidRequest(`${field} must be valid Unicode`);
  const bytes = Buffer.byteLength(text);
  if (bytes > maxBytes) throw invalidRequest(`${field} must be at most ${maxBytes} bytes, got ${bytes}`);
  return text;
}

async function detectLanguage(body: string): Promise<string> {
  if ([...body].length < MIN_DETECTED_CODE_POINTS) return UNDETERMINED;
  // Even the smallest model takes tens of megabytes, which a server without campaigns should not pay for.
  const { eld } = await import("eld/extrasmall");
  const guess = eld.detect(body);
  return guess.isReliable() ? guess.language : UNDETERMINED;
}

/** Cuts a letter's trailing blanks, refuses one that is then blank or too long, and finds its language. */
export async function wordingOf(letter: Letter, settings: Settings): Promise<Wording> {
  const subject = fit("subject", letter.subject ?? "", " \t", settings.DIPLOMAIL_MAX_SUBJECT_BYTES);
  const body = fit("body", letter.body, " \t\r\n", settings.DIPLOMAIL_MAX_BODY_BYTES);
  // A push must have something to show, and blanks of other kinds are not cut.
  if (body.trim() === "") throw invalidRequest("body must not be empty or blank");
  return { subject, body, body_lang: await detectLanguage(body) };
}

/** The beginning of a body, for a push. */
export function previewOf(body: string): string {
  const codePoints = [...body];
  return codePoints.length > PREVIEW_CODE_POINTS ? `${codePoints.slice(0, PREVIEW_CODE_POINTS).join("")}…` : body;
}

/** The language that a reader gets a message translated into, if any. */
export function targetLanguage(bodyLang: string, preferredLanguage: string): string | undefined {
  const [primary] = preferredLanguage.split("-");
  return [bodyLang, primary].includes(UNDETERMINED) || primary === bodyLang ? undefined : primary;
}
