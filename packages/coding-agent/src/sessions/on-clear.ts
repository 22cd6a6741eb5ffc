import type { MemoryProvider, OwnerScope } from "@keelson/contracts";
import type { ForgetOptions } from "@keelson/memory";

type Method = (...args: unknown[]) => unknown;

/** The same memory, which also calls `drop` for the sessions that are deleted through it. */
export function onClear<Memory extends MemoryProvider>(
  memory: Memory,
  drop: (sessionId?: string, owner?: OwnerScope) => Promise<void>,
): Memory {
  return new Proxy(memory, {
    get(target, name): unknown {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== "function") return member;
      // Bound, since private fields cannot be reached through a proxy.
      const method = (member as Method).bind(target);
      if (name === "clear") {
        return async (sessionId?: string, owner?: OwnerScope): Promise<void> => {
          await method(sessionId, owner);
          await drop(sessionId, owner);
        };
      }
      if (name !== "forget") return method;
      return async (options: ForgetOptions & { sessionId?: string }): Promise<unknown> => {
        const result = await method(options);
        if (!("factId" in options)) await drop(options.sessionId, { userId: options.userId });
        return result;
      };
    },
  });
}
