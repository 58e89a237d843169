import { calculateJwkThumbprint, errors, importJWK, jwtVerify, SignJWT } from "jose";
import { LRUCache } from "lru-cache";
import type { AccessToken, gatewayRoutes } from "../../../contracts/gateway.ts";
import type { RouteReply } from "../../../contracts/route.ts";
import { unauthenticated } from "../../kit/errors.ts";
import type { Context } from "../deps.ts";
import { CACHE_SIZE } from "../records.ts";
import { storedSigningKey } from "./signing-key.ts";

/** Whom a token is for. */
export interface Holder {
  userId: string;
  sessionId: string;
  /** The thumbprint of the key that a DPoP token is bound to. */
  boundTo?: string;
}

/** What a token that we signed says. */
export interface Claims extends Holder {
  expiresAtMs: number;
}

export interface AccessTokens {
  readonly jwks: RouteReply<typeof gatewayRoutes.jwks>;
  issue(holder: Holder): Promise<AccessToken>;
  /** Throws a 401 unless the token is ours and current. It says nothing of the session. */
  verify(token: string): Promise<Claims>;
}

const EXPIRED = "the access token has expired";

export async function accessTokens({ settings, store, clock }: Context): Promise<AccessTokens> {
  const { x = "", d } = (settings.GATEWAY_SIGNING_KEY ?? await storedSigningKey(store)).export({ format: "jwk" });
  const jwk = { kty: "OKP", crv: "Ed25519", x, alg: "EdDSA" } as const;
  const [kid, publicKey, privateKey] = await Promise.all([
    calculateJwkThumbprint(jwk),
    importJWK(jwk),
    importJWK({ ...jwk, d }),
  ]);
  const lastsSeconds = Math.floor(settings.GATEWAY_TOKEN_TTL / 1000);
  /** A signature takes longer to check than most requests take to answer. */
  const verified = new LRUCache<string, Claims>({ max: CACHE_SIZE });

  async function check(token: string): Promise<Claims> {
    const options = {
      algorithms: [jwk.alg],
      currentDate: new Date(clock.now()),
      requiredClaims: ["sub", "sid", "exp"],
    };
    const { payload } = await jwtVerify<{ sub: string; sid: string; exp: number; cnf?: { jkt: string } }>(
      token,
      publicKey,
      options,
    ).catch((error) => {
      throw unauthenticated(error instanceof errors.JWTExpired ? EXPIRED : "the access token is not valid");
    });
    const { sub, sid, cnf, exp } = payload;
    const claims = { userId: sub, sessionId: sid, boundTo: cnf?.jkt, expiresAtMs: exp * 1000 };
    verified.set(token, claims);
    return claims;
  }

  return {
    jwks: { keys: [{ ...jwk, kid, use: "sig" }] },

    async issue({ userId, sessionId, boundTo }) {
      const iat = Math.floor(clock.now() / 1000);
      const claims = {
        sub: userId,
        sid: sessionId,
        iat,
        exp: iat + lastsSeconds,
        ...boundTo && { cnf: { jkt: boundTo } },
      };
      const access_token = await new SignJWT(claims).setProtectedHeader({ alg: jwk.alg, typ: "JWT", kid })
        .sign(privateKey);
      verified.set(access_token, { userId, sessionId, boundTo, expiresAtMs: claims.exp * 1000 });
      return { access_token, token_type: boundTo ? "DPoP" : "Bearer", expires_in: lastsSeconds, user_id: userId };
    },

    async verify(token) {
      const claims = verified.get(token) ?? await check(token);
      if (claims.expiresAtMs <= clock.now()) throw unauthenticated(EXPIRED);
      return claims;
    },
  };
}
