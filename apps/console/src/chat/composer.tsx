import { ArrowUp, Square } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { IconButton } from "../ui/button";

interface ComposerProps {
  name: string;
  isSending: boolean;
  onSend(input: string): Promise<void>;
  /** The run waits for the user's answer to a request. */
  waits: boolean;
  /** Given while a run is going. */
  onStop?(): void;
}

export function Composer({ name, isSending, waits, onSend, onStop }: ComposerProps): ReactNode {
  const [text, setText] = useState("");
  const box = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    // The focus comes back once a request is answered. On a phone, it would cover the answer with a keyboard.
    if (!waits && !matchMedia("(pointer: coarse)").matches) box.current?.focus();
  }, [waits]);

  function send(): void {
    if (!text.trim() || isSending || onStop) return;
    setText("");
    onSend(text).catch(() => setText((since) => text + since));
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    if (event.key === "Escape" && !waits) onStop?.();
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    send();
  }

  return (
    <>
      <div className="composer">
        <textarea
          ref={box}
          rows={1}
          aria-label="Message"
          placeholder={`Message ${name}`}
          enterKeyHint="send"
          value={text}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={onKeyDown}
        />
        <IconButton
          tone="primary"
          icon={onStop ? Square : ArrowUp}
          label={onStop ? "Stop" : "Send"}
          busy={isSending}
          onClick={() => (onStop ?? send)()}
        />
      </div>
      <p className="hint keys">
        {waits ? (
          "Answer above to go on, or stop the run"
        ) : onStop ? (
          <>
            <kbd>Esc</kbd> stops the run
          </>
        ) : (
          <>
            <kbd>Enter</kbd> sends · <kbd>Shift</kbd> <kbd>Enter</kbd> adds a line
          </>
        )}
      </p>
    </>
  );
}
