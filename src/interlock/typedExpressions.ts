import type { Typed } from '../expression/compileTyped.js';
import { typeOfMessage, type MessageDefinition } from '../expression/typing/typeOfMessage.js';
import type { Expressions } from './judgement.js';

/** A rule's expressions for the type that its topic turns out to have. One that is refused judges nothing. */
export function typedAs(definition: MessageDefinition, expressions: Expressions): Expressions {
  const type = typeOfMessage(definition);
  const { condition, clearsWhen, per, linear, angular } = expressions;
  return {
    ...expressions,
    condition: condition?.forType(type),
    clearsWhen: clearsWhen?.forType(type),
    per: per?.forType(type),
    linear: typeof linear === 'number' ? linear : linear.forType(type),
    angular: typeof angular === 'number' ? angular : angular.forType(type),
  };
}

const allOf = ({ condition, clearsWhen, per, linear, angular }: Expressions): Typed<unknown>[] =>
  [condition, clearsWhen, per, linear, angular].filter((each) => typeof each === 'object');

export const refusalOf = (expressions: Expressions): string | undefined =>
  allOf(expressions).find(({ refusal }) => refusal)?.refusal;

export const warningsOf = (expressions: Expressions): string[] =>
  allOf(expressions).flatMap(({ findings }) =>
    findings.filter(({ type }) => type === 'warning').map(({ text }) => text),
  );
