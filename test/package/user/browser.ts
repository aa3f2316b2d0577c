// A user's page. The package check compiles it with the browser's types and none of Node's.
import { createClient } from 'graphql-ws';
import { type LiveWindow, watchWindow } from 'rowcast/client';

const live: LiveWindow = watchWindow(createClient({ url: '/graphql' }), {
  where: { column: 'score', gt: 1 },
  onChange: ({ rows, count }) => (document.title = `${rows[0]?.rowId} of ${count.toFixed()}`),
  onError: ({ code }) => (document.title = code),
});

// @ts-expect-error: an offset is a number.
live.move({ offset: '1' });
