import { filters, Liquid, type LiquidOptions, type Template } from "liquidjs";
import { messageOf } from "../../kit/errors.ts";
import type { Outcome } from "../lifecycle.ts";

/** One template in one language, as Liquid. */
export interface TemplateSource {
  id: string;
  locale: string;
  subject: string;
  text: string;
  html?: string;
}

/** A mail's words, or why there are none. */
type Rendering =
  | { text: { subject: string; text_body: string; html_body?: string }; fallback: boolean; failure?: undefined }
  | { text?: undefined; fallback?: undefined; failure: Outcome };

interface Parsed {
  subject: Template[];
  text: Template[];
  html?: Template[];
}

const OPTIONS: LiquidOptions = {
  strictVariables: true,
  strictFilters: true,
  // Lets `if` and `default` ask for a variable that may be missing.
  lenientIf: true,
  ownPropertyOnly: true,
  // No template reads a file.
  templates: {},
  timezoneOffset: 0,
  memoryLimit: 1e7,
};

const plain = new Liquid(OPTIONS);
const markup = new Liquid({ ...OPTIONS, outputEscape: "escape" });
// Left as it is, `| escape` would escape twice.
markup.registerFilter("escape", { raw: true, handler: filters.escape as (value: unknown) => string });

function parse({ id, locale, subject, text, html }: TemplateSource): Parsed {
  const file = (engine: Liquid, name: string, source: string): Template[] => {
    try {
      return engine.parse(source);
    } catch (cause) {
      throw new Error(`template ${id}/${locale}/${name}.tmpl: ${messageOf(cause)}`, { cause });
    }
  };
  return {
    subject: file(plain, "subject", subject),
    text: file(plain, "text", text),
    html: html === undefined ? undefined : file(markup, "html", html),
  };
}

const failed = (classification: Outcome["classification"], summary: string): Rendering => ({
  failure: { status: "render_failed", classification, summary: summary.slice(0, 200) },
});

/** Any other message of Liquid's may quote a value, so only its place is kept. */
function failureOf(error: unknown): Rendering {
  const message = messageOf(error);
  const missing = /^undefined variable: [\w.-]+/.exec(message);
  if (missing) return failed("missing_required_variable", missing[0]);
  return failed("template_execute_failed", `the template failed${/, line:\d+, col:\d+$/.exec(message) ?? ""}`);
}

/** Every template, parsed once. */
export class Templates {
  readonly #byId = new Map<string, Map<string, Parsed>>();

  /** A later source replaces an earlier one. Throws on a syntax error. */
  constructor(sources: TemplateSource[]) {
    for (const source of sources) {
      const locales = this.#byId.get(source.id) ?? new Map<string, Parsed>();
      this.#byId.set(source.id, locales.set(source.locale, parse(source)));
    }
  }

  /** Renders in exactly `locale`, or else in English. */
  render(id: string, locale: string, variables: Record<string, unknown>): Rendering {
    const locales = this.#byId.get(id);
    if (!locales) return failed("template_not_found", `there is no template ${id}`);
    const parsed = locales.get(locale) ?? locales.get("en");
    if (!parsed) return failed("fallback_missing", `there is neither ${locale} nor en of template ${id}`);
    try {
      // Liquid's counters write to the scope that they are given.
      const run = (engine: Liquid, template: Template[]): string => engine.renderSync(template, { ...variables });
      const subject = run(plain, parsed.subject).replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();
      const text_body = run(plain, parsed.text);
      if (!subject || !text_body.trim()) return failed("template_execute_failed", "the subject or the text is empty");
      const html_body = parsed.html && run(markup, parsed.html);
      return { text: { subject, text_body, html_body }, fallback: !locales.has(locale) };
    } catch (error) {
      return failureOf(error);
    }
  }
}
