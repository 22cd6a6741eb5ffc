import { type ErrorCode, KeelsonError } from "@keelson/contracts";

export async function loadSdk<Module>(name: string, loading: Promise<Module>): Promise<Module> {
  return loading.catch((cause: NodeJS.ErrnoException) => {
    if (!cause.code?.endsWith("MODULE_NOT_FOUND")) throw cause;
    const message = `This agent needs the "${name}" package. Install it with: npm install ${name}`;
    throw new KeelsonError("missing_dependency", message, { cause });
  });
}

export function errorCodeOfStatus(status: number | undefined): ErrorCode {
  if (status === 401 || status === 403) return "provider_auth";
  if (status === 402) return "provider_quota";
  if (status === 429) return "provider_rate_limit";
  return status !== undefined && status >= 500 ? "provider_unavailable" : "provider_rejected";
}
