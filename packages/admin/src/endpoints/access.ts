import { type Authenticate, type AuthRequest, type Identity, KeelsonError } from "@keelson/contracts";

const THIS_MACHINE = /^((::ffff:)?127(\.\d{1,3}){3}|::1)$/i;
const ITS_NAMES = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const FROM_A_PROXY = /^(forwarded|via|x-forwarded-.*|x-real-ip|(cf-connecting|true-client|x-client)-ip)$/;

export function adminsOnly(authenticate: Authenticate): Authenticate {
  return async (request): Promise<Identity> => {
    const identity = await authenticate(request);
    if (!identity) throw new KeelsonError("unauthorized", "The caller's credentials were not accepted.");
    if (identity.admin === true) return identity;
    throw new KeelsonError("forbidden", "The admin API needs an admin's token.");
  };
}

/** A reverse proxy and a web page in the owner's browser also connect from this machine, and their headers give them away. */
export function directCallersOnly({ headers, remoteAddress = "" }: AuthRequest): Identity {
  const { host, origin } = headers;
  const checks: [passes: boolean, refused: string][] = [
    [THIS_MACHINE.test(remoteAddress), "calls from other machines"],
    [!Object.keys(headers).some((name) => FROM_A_PROXY.test(name)), "requests that a proxy has forwarded"],
    [ITS_NAMES.test(String(host)), "a Host other than localhost"],
    [
      !origin || ITS_NAMES.test(String(origin).replace(/^https?:\/\//, "")),
      "requests from other sites' pages",
    ],
  ];
  const [, refused] = checks.find(([passes]) => !passes) ?? [];
  if (!refused) return { userId: "local", admin: true };
  throw new KeelsonError(
    "forbidden",
    `This admin API was given no \`authenticate\`, so it refuses ${refused}.`,
  );
}
