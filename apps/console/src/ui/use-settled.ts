import { useEffect, useState } from "react";

const PAUSE_MS = 300;

/** `value`, once the user has paused in changing it. */
export function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), PAUSE_MS);
    return (): void => clearTimeout(timer);
  }, [value]);
  return settled;
}
