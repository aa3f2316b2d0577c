import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Session } from '../state/use-server.js';
import { Message } from './message.js';

export function TokenForm({ session }: { readonly session: Session }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current!.focus(), []);
  return (
    <Message
      icon="lock"
      title="This server needs a token"
      text="Give its ROWCAST_TOKEN, or its ROWCAST_READ_TOKEN to only read. It is kept until you close this tab."
    >
      <form
        class="token"
        onSubmit={(event) => {
          event.preventDefault();
          session.setToken(input.current!.value.trim());
        }}
      >
        <input
          ref={input}
          type="password"
          aria-label="Token"
          placeholder="Token"
          required
          pattern="\s*[!-~]+\s*"
          title="A token is printable ASCII, with no spaces."
        />
        <button class="primary">Unlock</button>
        {session.hasToken && (
          <p class="problem" role="alert">
            The server did not accept that token.
          </p>
        )}
      </form>
    </Message>
  );
}
