export { ros2FieldName } from './access.js';
export { applyAssignments } from './applyAssignments.js';
export { compileExpression, type Expression } from './compileExpression.js';
export { EvaluationError, ExpressionError } from './errors.js';
