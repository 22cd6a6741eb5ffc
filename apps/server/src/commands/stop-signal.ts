/** Later signals are ignored, because npm and the terminal each deliver one for a single Ctrl+C. */
export function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
}
