const BASE32 = "abcdefghijklmnopqrstuvwxyz234567";
const pool = new Uint8Array(4096);
let used = pool.length;

function randomByte(): number {
  if (used === pool.length) {
    crypto.getRandomValues(pool);
    used = 0;
  }
  return pool[used++];
}

/** Unguessable text, each character drawn evenly from `alphabet`. */
export function randomText(length: number, alphabet: string = BASE32): string {
  const evenLimit = 256 - (256 % alphabet.length);
  const codes: number[] = [];
  while (codes.length < length) {
    const byte = randomByte();
    if (byte < evenLimit) codes.push(alphabet.charCodeAt(byte % alphabet.length));
  }
  return String.fromCharCode(...codes);
}

/** An unguessable id such as `match-4fq…`, with five random bits a character. */
export function newId(prefix: string, length = 20): string {
  return `${prefix}-${randomText(length)}`;
}

/**
 * An id that starts with the time, for what is made often and listed in many indexes: ids of the same second then lie
 * on the same pages of a store. Nothing reads the time back.
 */
export function newTimedId(prefix: string, randomLength = 15): string {
  const seconds = Math.floor(Date.now() / 1000) % 32 ** 5;
  return `${prefix}-${seconds.toString(32).padStart(5, "0")}${randomText(randomLength)}`;
}
