// Expressions, by precedence climbing. Nothing here throws: what is not understood becomes opaque.
import { parseOperand } from './operand.js';
import { type Operator, operatorAt, PRECEDENCE } from './operators.js';
import type { Reader } from './reader.js';
import type { Expression } from './tree.js';

/** Reads for as long as the operators bind at least as tightly as `lowest`. */
export function parseExpression(reader: Reader, lowest: number = PRECEDENCE.or): Expression {
  if (reader.isTooDeep) return { kind: 'opaque', tokens: reader.takeRest(), operands: [] };
  reader.depth++;
  const start = reader.at;
  let left = parseOperand(reader);
  let operator = operatorAt(reader);

  while (operator && operator.precedence >= lowest) {
    // A run of one precedence is one node, so that thousands of ORs make no deep tree.
    const { precedence } = operator;
    const operands = [left];
    const operators: string[] = [];
    while (operator?.precedence === precedence) {
      reader.at += operator.length;
      operators.push(operator.name);
      operands.push(...operandsAfter(reader, operator));
      operator = operatorAt(reader);
    }
    left = { kind: 'operation', tokens: reader.since(start), operands, operators };
  }
  reader.depth--;
  return left;
}

function operandsAfter(reader: Reader, { name, precedence, isPostfix }: Operator): Expression[] {
  if (isPostfix) return [];
  const right = parseExpression(reader, precedence + 1);
  const hasUpperBound = name.includes('between') && reader.take('and');
  return hasUpperBound ? [right, parseExpression(reader, precedence + 1)] : [right];
}
