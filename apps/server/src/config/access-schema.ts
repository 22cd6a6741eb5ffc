import * as z from "zod";

const count = z.int().positive();
const text = z.string().trim().min(1);
const flag = z.boolean().optional();
const oneOrMore = z.union([text, z.array(text).min(1)]);
const claimRule = z.union([text, z.strictObject({ name: text, value: text })]);

const tokenSchema = z.strictObject({
  token: text,
  userId: text.max(200),
  orgId: text.max(64).optional(),
  roles: z.array(text).optional(),
  locals: z.record(z.string(), z.unknown()).optional(),
  admin: flag,
  service: flag,
});

// `jwtAuth` checks how these fit together.
const jwtSchema = z
  .strictObject({
    secret: z.union([z.string(), z.array(z.string())]),
    jwksUrl: text,
    issuer: oneOrMore,
    audience: oneOrMore,
    algorithms: z.array(text),
    userClaim: text,
    orgClaim: text,
    rolesClaim: text,
    localsClaims: z.record(z.string(), text),
    adminClaim: claimRule,
    serviceClaim: claimRule,
    clockToleranceMs: z.int().nonnegative(),
    allowHttp: z.boolean(),
    jwksCacheMs: count,
    jwksCooldownMs: count,
    jwksTimeoutMs: count,
  })
  .partial();

export const authSchema = z
  .strictObject({ tokens: z.array(tokenSchema).min(1).optional(), jwt: jwtSchema.optional() })
  .refine(({ tokens, jwt }) => tokens ?? jwt, "Give `tokens`, `jwt` or both");

const rateLimit = z.strictObject({ requests: count, windowMs: count }).optional();

export const rateLimitsSchema = z.strictObject({
  perCaller: rateLimit,
  perProviderKey: rateLimit,
  failedAuth: rateLimit,
  proxies: count.optional(),
});

export const corsSchema = z.strictObject({
  origins: oneOrMore,
  credentials: flag,
  exposedHeaders: z.array(text).optional(),
  maxAgeSeconds: count.optional(),
});
