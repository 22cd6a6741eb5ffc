import { type Authenticate, type Identity, isKeelsonError, KeelsonError } from "@keelson/contracts";
import { checkIdentity, UnknownTokenError } from "./bearer-token.js";
import { needsToken, tokenless } from "./tokenless-auth.js";

/**
 * Lets in a caller whom one of `methods` accepts, and asks them in order.
 *
 * @example
 * anyAuth([bearerAuth({ tokens }), jwtAuth({ jwksUrl, issuer, audience })]);
 */
export function anyAuth(methods: readonly Authenticate[]): Authenticate {
  if (
    !Array.isArray(methods) ||
    methods.length === 0 ||
    methods.some((method) => typeof method !== "function")
  ) {
    throw new KeelsonError(
      "invalid_config",
      "anyAuth takes a list of one or more functions, such as bearerAuth({ tokens }).",
    );
  }
  const withTokens = methods.filter(needsToken);
  const all = [...withTokens, ...methods.filter((method) => !needsToken(method))];

  const authenticate: Authenticate = async (request): Promise<Identity> => {
    // A caller whose token has expired must hear so, and not go on as someone else.
    const asked = withTokens.length > 0 && request.headers.authorization ? withTokens : all;
    const refusals: unknown[] = [];
    for (const method of asked) {
      try {
        return checkIdentity(await method(request));
      } catch (error) {
        // It knew the caller, and said no.
        if (needsToken(method) && isKeelsonError(error, "forbidden")) throw error;
        refusals.push(error);
      }
    }
    throw mostTelling(refusals);
  };
  return withTokens.length > 0 ? authenticate : tokenless(authenticate);
}

/** A method that could not decide comes first, since the token may be a good one. */
function mostTelling(refusals: readonly unknown[]): unknown {
  return (
    refusals.find((error) => !isKeelsonError(error, "unauthorized") && !isKeelsonError(error, "forbidden")) ??
    refusals.find((error) => !(error instanceof UnknownTokenError)) ??
    refusals[0]
  );
}
