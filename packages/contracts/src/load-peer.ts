import { KeelsonError } from "./errors.js";

/**
 * Awaits the `import()` of optional packages. If they are missing, says that `subject` needs them.
 * @internal
 */
export function loadPeer<Module>(
  subject: string,
  packages: string,
  loading: Promise<Module>,
): Promise<Module> {
  return loading.catch((cause: { code?: unknown } | undefined) => {
    if (!String(cause?.code).endsWith("MODULE_NOT_FOUND")) throw cause;
    const message = `${subject} needs a package that is missing. Install it with: npm install ${packages}`;
    throw new KeelsonError("missing_dependency", message, { cause });
  });
}
