/** A request that failed on the way may have arrived all the same, and a blind retry would do it twice. */
export function retryAdvice(changes: boolean): string {
  return changes ? "The change may have been made: check before you try again." : "Try again later.";
}
