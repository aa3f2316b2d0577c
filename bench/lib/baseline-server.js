import { once, setMaxListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { useServer } from 'graphql-ws/use/ws';
import { Repeater, createPubSub, createSchema, createYoga } from 'graphql-yoga';
import { WebSocketServer } from 'ws';

/**
 * Stock Yoga with graphql-ws, joined as Yoga's docs show. It is handed each change ready-made, once,
 * so its cost is that of executing, serialising and sending for each subscriber.
 */
export async function startBaseline(view) {
  setMaxListeners(0);
  const changes = createPubSub();
  let first;
  view.onChange((change) => (change.reset ? (first = change) : changes.publish('change', change)));
  const yoga = createYoga({
    logging: false,
    schema: createSchema({
      typeDefs: readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'),
      resolvers: {
        Subscription: {
          viewChanged: {
            subscribe: () => Repeater.merge([first, changes.subscribe('change')]),
            resolve: (change) => change,
          },
        },
      },
    }),
  });
  const server = createServer(yoga);
  useServer(
    {
      execute: (args) => args.rootValue.execute(args),
      subscribe: (args) => args.rootValue.subscribe(args),
      async onSubscribe(context, _id, params) {
        const enveloped = yoga.getEnveloped({ ...context, params });
        const args = {
          schema: enveloped.schema,
          document: enveloped.parse(params.query),
          variableValues: params.variables,
          contextValue: await enveloped.contextFactory(),
          rootValue: enveloped,
        };
        const errors = enveloped.validate(args.schema, args.document);
        return errors.length > 0 ? errors : args;
      },
    },
    new WebSocketServer({ server }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/graphql`;
}
