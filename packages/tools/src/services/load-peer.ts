import { KeelsonError } from "@keelson/contracts";

export async function loadPeer<Module>(name: string, loading: Promise<Module>): Promise<Module> {
  return loading.catch((cause: NodeJS.ErrnoException) => {
    if (!cause.code?.endsWith("MODULE_NOT_FOUND")) throw cause;
    const message = `This toolkit needs the "${name}" package. Install it with: npm install ${name}`;
    throw new KeelsonError("missing_dependency", message, { cause });
  });
}
