import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { giveToken } from "../api/client.ts";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorNotice } from "../controls/notices.tsx";

export function TokenDialog({ refused }: { refused: boolean }): VNode {
  const id = useId();
  const [token, setToken] = useState("");
  function work(): void {
    // A browser refuses to send any other character in a header, which would look like a lost connection.
    if (!/^[ -~]+$/.test(token.trim())) throw new Error("A token consists of ASCII letters, digits and punctuation.");
    giveToken(token.trim());
  }
  return (
    <Dialog title="This server needs a token" submit={{ label: "Continue", work }}>
      <p>Ask the server's operator for it. It is kept until you close this tab.</p>
      <div class="field">
        <label for={id}>Token</label>
        <input
          id={id}
          type="password"
          required
          value={token}
          onInput={(event) => setToken(event.currentTarget.value)}
        />
      </div>
      <ErrorNotice message={refused ? "The server refused that token." : null} />
    </Dialog>
  );
}
