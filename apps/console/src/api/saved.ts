export interface Saved {
  get(): string | undefined;
  set(value: string | undefined): void;
}

/** A text in the browser's storage. Where the browser refuses that, it lasts as long as the page. */
export function saved(area: "localStorage" | "sessionStorage", name: string): Saved {
  const key = `keelson.${name}`;
  let inMemory: string | undefined;
  return {
    get(): string | undefined {
      try {
        return inMemory ?? window[area].getItem(key) ?? undefined;
      } catch {
        return undefined;
      }
    },
    set(value): void {
      inMemory = undefined;
      try {
        if (value) window[area].setItem(key, value);
        else window[area].removeItem(key);
      } catch {
        inMemory = value;
      }
    },
  };
}
