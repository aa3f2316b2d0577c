import {
  type ExecutionArgs,
  type ExecutionResult,
  OperationTypeNode,
  createSourceEventStream,
  getOperationAST,
  locatedError,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { badInput } from '../engine/errors.js';
import { Reading } from '../engine/read/reading.js';
import { NEVER_ABORTED } from '../service/settle.js';
import type { Context } from './context.js';
import { Reads } from './reads.js';
import { markLarge } from './serialise.js';

type Execute = (args: ExecutionArgs) => ExecutionResult | Promise<ExecutionResult>;

/** Runs operations against the engine: queries at one version, and subscriptions through shared feeds. */
export function useExecution(): Plugin {
  return {
    onExecute({ executeFn, setExecuteFn }) {
      setExecuteFn((args: ExecutionArgs) => answer(args, executeFn as Execute));
    },
    onSubscribe({ setSubscribeFn }) {
      // A feed yields finished results, which all its subscribers share, so nothing is left to execute.
      setSubscribeFn((args: ExecutionArgs) => {
        const { rowcast } = args.contextValue as Context;
        rowcast.operation = args;
        rowcast.reads = new Reads(rowcast, new Reading(rowcast.service.engine), 'event');
        // A resolver's error comes back as a result. This rejects only where no field is left to run.
        return createSourceEventStream(args).catch(() => ({
          errors: [
            locatedError(
              badInput('The subscription skips its only field. Remove @skip or @include from it.'),
              undefined,
            ),
          ],
        }));
      });
    },
  };
}

function answer(args: ExecutionArgs, execute: Execute): Promise<ExecutionResult> {
  const { rowcast } = args.contextValue as Context;
  const isQuery = getOperationAST(args.document, args.operationName)?.operation === OperationTypeNode.QUERY;
  rowcast.operation = args;
  return rowcast.service.read(
    async (reading) => {
      reading.mayWait &&= isQuery;
      const reads = (rowcast.reads = new Reads(rowcast, reading, 'answer'));
      try {
        const result = await execute(args);
        if (reads.isLarge) {
          await reads.complete(result);
          markLarge(result);
        }
        return result;
      } catch (error) {
        return { data: null, errors: [locatedError(error, undefined)] };
      } finally {
        reads.release();
      }
    },
    // A mutation that has arrived is made, whether or not its sender waits for the answer.
    isQuery ? rowcast.signal : NEVER_ABORTED,
  );
}
