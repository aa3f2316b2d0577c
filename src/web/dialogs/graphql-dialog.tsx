import type { SubscribePayload } from 'graphql-ws';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../parts/icon.js';
import { Dialog, type DialogProps } from './dialog.js';

/** Shows the very subscriptions that the page runs, so it cannot drift from them. */
export function GraphqlDialog({ screen, onClose }: DialogProps): VNode {
  const operations = [...screen.server.running].toSorted((a, b) => nameOf(b).localeCompare(nameOf(a)));
  return (
    <Dialog title="The GraphQL behind this screen" closeLabel="Close" size="wide" onClose={onClose}>
      <p>
        These subscriptions are running now. Paste one into{' '}
        <a href="graphql" target="_blank">
          GraphiQL
        </a>
        , or into a client of your own.
      </p>
      {operations.map((operation) => (
        <section key={operation.query} class="operation" aria-label={nameOf(operation)}>
          <Code title={nameOf(operation)} text={operation.query} />
          <Code title="Variables" text={JSON.stringify(operation.variables, null, 2)} />
        </section>
      ))}
    </Dialog>
  );
}

function Code({ title, text }: { readonly title: string; readonly text: string }): VNode {
  const [copied, setCopied] = useState<string>();
  const copy = (): void => void navigator.clipboard.writeText(text).then(() => setCopied(text));
  return (
    <figure>
      <figcaption>
        {title}
        {isSecureContext && (
          <button type="button" class="plain" onClick={copy}>
            {copied === text && <Icon name="check" />} Copy
          </button>
        )}
      </figcaption>
      <pre tabIndex={0}>{text}</pre>
    </figure>
  );
}

function nameOf({ query }: SubscribePayload): string {
  return /^subscription (\w+)/.exec(query)![1]!;
}
