import type { Runtime, Session } from 'node:inspector';
import type { AnyFunction } from '../../base/values.ts';
import type { Scope } from '../platform.ts';
import { builtin } from './builtin.ts';

/** The engine's own list behind `[[Scopes]]`. It has no prototype. */
type ScopeList = ArrayLike<{ readonly description: string; readonly object: object }>;

/**
 * An in-process inspector session: it opens no port, and answers synchronously. Values cross by reference, through
 * a mailbox that both sides hold, so nothing that a function captures is ever serialised.
 */
interface Link {
  readonly session: Session;
  readonly mailbox: { functions?: readonly AnyFunction[]; lists?: readonly (ScopeList | undefined)[] };
  readonly mailboxId: string;
}

const OBJECT_GROUP = 'foldspar';
const MAILBOX_KEY = 'foldspar.mailbox';

/** Null once it is known that this process has no inspector. */
let link: Link | null | undefined;

export function readScopes(functions: readonly AnyFunction[]): (Scope[] | undefined)[] {
  if (link === undefined) link = connect();
  const lists = link ? scopeLists(link, functions) : [];
  return functions.map((_, i) => {
    const list = lists[i];
    return (
      list && Array.from(list, ({ description, object }) => ({ kind: kindOf(description, object), variables: object }))
    );
  });
}

function connect(): Link | null {
  // The inspector evaluates in the main context, which is not this module's under some test runners.
  const mainGlobal = builtin('node:vm').runInThisContext('globalThis');
  const key = Symbol.for(MAILBOX_KEY);
  try {
    // Loading the module throws in a Node built without it.
    const session = new (builtin('node:inspector').Session)();
    session.connect();
    const mailbox = Object.create(null);
    mainGlobal[key] = mailbox;
    const expression = `this[Symbol.for('${MAILBOX_KEY}')]`;
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression }).result;
    return objectId ? { session, mailbox, mailboxId: objectId } : null;
  } catch {
    return null;
  } finally {
    delete mainGlobal[key];
  }
}

function scopeLists(
  { session, mailbox, mailboxId }: Link,
  functions: readonly AnyFunction[],
): readonly (ScopeList | undefined)[] {
  const call = (functionDeclaration: string, args: Runtime.CallArgument[]): Runtime.RemoteObject =>
    ask<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
      objectId: mailboxId,
      objectGroup: OBJECT_GROUP,
      functionDeclaration,
      arguments: args,
    }).result;
  const propertiesOf = (objectId: string | undefined): Runtime.GetPropertiesReturnType =>
    ask(session, 'Runtime.getProperties', { objectId, ownProperties: true });
  mailbox.functions = functions;
  try {
    const { result } = propertiesOf(call('function () { return this.functions; }', []).objectId);
    const lists = functions.map((_, i) => {
      const { internalProperties } = propertiesOf(result[i].value?.objectId);
      return { objectId: internalProperties?.find(({ name }) => name === '[[Scopes]]')?.value?.objectId };
    });
    call('function (...lists) { this.lists = lists; }', lists);
    return mailbox.lists ?? [];
  } catch {
    return [];
  } finally {
    mailbox.functions = mailbox.lists = undefined;
    session.post('Runtime.releaseObjectGroup', { objectGroup: OBJECT_GROUP });
  }
}

function ask<Answer>(session: Session, method: string, params: object): Answer {
  let failure: Error | null = null;
  let answer: object | undefined;
  session.post(method, params, (error, result) => {
    failure = error;
    answer = result;
  });
  if (!answer) throw failure ?? new Error(`The inspector did not answer ${method}`);
  return answer as Answer;
}

/**
 * Node's own modules keep private copies of the built-ins, and their error classes, under names like these. One that
 * is missed is only read for longer, and a user's module that is mistaken for one only stays on the calling thread.
 */
const NODE_INTERNALS = [
  'internalBinding',
  'ArrayPrototypePush',
  'StringPrototypeSlice',
  'ReflectApply',
  'ObjectSetPrototypeOf',
  'ERR_INVALID_ARG_TYPE',
  'ERR_INVALID_ARG_VALUE',
  'validateString',
];

function kindOf(description: string, variables: object): Scope['kind'] {
  if (description === 'Global') return 'global';
  if (description === 'Module') return 'module';
  if (description.startsWith('With')) return 'with';
  const signs = NODE_INTERNALS.filter((name) => Object.hasOwn(variables, name));
  return description === 'Closure' && signs.length > 1 ? 'host' : 'local';
}
