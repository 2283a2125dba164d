import type { VNode } from "preact";
import { useLoad } from "../state/hooks.ts";
import { Dialog } from "./dialog.tsx";
import { ErrorNotice } from "./notices.tsx";

interface Props {
  readonly title: string;
  readonly text: () => Promise<string> | string;
  readonly note: string;
  readonly onClose: () => void;
}

/** Copies a text, and shows it too: browsers offer the clipboard only over HTTPS and on the same machine. */
export function CopyDialog({ title, text, note, onClose }: Props): VNode {
  const { value, error } = useLoad(async () => {
    const content = await text();
    const copied = await navigator.clipboard?.writeText(content).then(() => true, () => false);
    return { content, copied };
  }, []);
  return (
    <Dialog title={title} onClose={onClose}>
      <ErrorNotice message={error} />
      {value && <p role="status">{value.copied ? "Copied to the clipboard." : "Select the text and copy it."} {note}
      </p>}
      <textarea
        readOnly
        aria-label={title}
        rows={Math.min(22, (value?.content ?? "").split("\n").length + 1)}
        value={value?.content}
        onFocus={(event) => event.currentTarget.select()}
      />
    </Dialog>
  );
}
