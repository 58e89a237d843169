import type { Buffer } from "node:buffer";
import { buffer } from "node:stream/consumers";
import { simpleParser } from "mailparser";
import { SMTPServer, type SMTPServerSession } from "smtp-server";
import { eventually } from "./eventually.ts";
import { freePort, skipWithout, succeeds, tempDir } from "./tools.ts";

/** A mail as the server got it. */
export interface ReceivedMail {
  /** The envelope's. */
  recipients: string[];
  secure: boolean;
  user?: unknown;
  raw: string;
  subject: string;
  text: string;
  html: string | false;
  messageId: string;
  attachments: Array<{ filename?: string; contentType: string; content: Buffer }>;
}

export interface SmtpOptions {
  /** `none` unless given. */
  tls?: "starttls" | "implicit" | "none";
  /** Required of clients if given. */
  login?: { user: string; pass: string };
}

/** Its words quote a secret, as a real server's may. */
const refusal = (responseCode?: number, quoting = "") =>
  responseCode ? Object.assign(new Error(`refused ${quoting}`), { responseCode }) : null;

/** The `ignore` option of a test that verifies the server's certificate. */
export const withoutOpenssl = skipWithout("openssl on PATH", succeeds("openssl", "version"));

/** A certificate for 127.0.0.1, with its key. Without openssl the server shows the one that its package comes with. */
function selfSigned(): { cert: string; key: string } | undefined {
  if (withoutOpenssl) return undefined;
  using dir = tempDir();
  const [cert, key] = [`${dir.path}/cert.pem`, `${dir.path}/key.pem`];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=orrery-test " +
    "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
  if (!succeeds("openssl", ...request.split(" "), "-out", cert, "-keyout", key)) throw new Error("openssl failed");
  return { cert: Deno.readTextFileSync(cert), key: Deno.readTextFileSync(key) };
}

/** A real SMTP server on loopback. */
export class TestSmtp implements AsyncDisposable {
  readonly port = freePort();
  /** The mails that it accepted. */
  readonly mails: ReceivedMail[] = [];
  /** Every mail that it read to the end, whatever it answered. */
  readonly offered: ReceivedMail[] = [];
  /** Gives a code to refuse a recipient with. */
  onRecipient: (address: string) => number | undefined = () => undefined;
  /** Gives a code to refuse a mail with. The answer waits for it. */
  onMail: (mail: ReceivedMail) => number | void | Promise<number | void> = () => {};
  /** Self-signed, as PEM. */
  readonly certificate?: { cert: string; key: string };
  readonly #options: SmtpOptions;
  #server?: SMTPServer;

  private constructor(options: SmtpOptions) {
    this.#options = options;
    if (options.tls && options.tls !== "none") this.certificate = selfSigned();
  }

  static async start(options: SmtpOptions = {}): Promise<TestSmtp> {
    const smtp = new TestSmtp(options);
    await smtp.listen();
    return smtp;
  }

  /** The settings that point the mail service here, and have it accept any certificate. */
  get env(): Record<string, string> {
    const { tls = "none", login } = this.#options;
    return {
      MAIL_SMTP_MODE: "smtp",
      MAIL_SMTP_ADDR: `127.0.0.1:${this.port}`,
      MAIL_SMTP_FROM_EMAIL: "orrery@example.test",
      MAIL_SMTP_TLS: tls,
      MAIL_SMTP_INSECURE_SKIP_VERIFY: "true",
      ...login && { MAIL_SMTP_USERNAME: login.user, MAIL_SMTP_PASSWORD: login.pass },
    };
  }

  /** Comes up, also again after `stop`. */
  async listen(): Promise<void> {
    const { tls = "none", login } = this.#options;
    const server = this.#server = new SMTPServer({
      ...this.certificate,
      secure: tls === "implicit",
      disabledCommands: [...tls === "none" ? ["STARTTLS"] : [], ...login ? [] : ["AUTH"]],
      disableReverseLookup: true,
      closeTimeout: 1,
      onAuth: ({ username, password }, _, done) =>
        username === login?.user && password === login?.pass
          ? done(null, { user: username })
          : done(refusal(535, password ?? "")),
      onRcptTo: ({ address }, _, done) => done(refusal(this.onRecipient(address))),
      onData: (stream, session, done) => this.#receive(stream, session).then(done, done),
    });
    // A client that is killed, or distrusts the certificate, resets its connection.
    let lastError: unknown;
    server.on("error", (error) => lastError = error);
    server.listen(this.port, "127.0.0.1");
    await eventually(() => {
      if (!server.server.listening) throw new Error(`SMTP does not listen on ${this.port}`, { cause: lastError });
    });
  }

  async #receive(
    stream: AsyncIterable<Uint8Array>,
    { secure, user, envelope }: SMTPServerSession,
  ): Promise<Error | null> {
    const recipients = envelope.rcptTo.map(({ address }) => address);
    const raw = await buffer(stream);
    const { subject = "", text = "", html = false, messageId = "", attachments } = await simpleParser(raw);
    const mail = { recipients, secure, user, raw: raw.toString(), subject, text, html, messageId, attachments };
    this.offered.push(mail);
    const code = await this.onMail(mail);
    if (!code) this.mails.push(mail);
    return refusal(code || undefined, subject);
  }

  /** Waits for the first accepted mail to `address`. */
  mailTo(address: string): Promise<ReceivedMail> {
    return eventually(() => {
      const mail = this.mails.find(({ recipients }) => recipients.includes(address));
      if (!mail) throw new Error(`no mail has come for ${address}`);
      return mail;
    });
  }

  /** Goes down, dropping its connections. */
  async stop(): Promise<void> {
    const server = this.#server;
    this.#server = undefined;
    if (server) await new Promise<void>((resolve) => server.close(resolve));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}
