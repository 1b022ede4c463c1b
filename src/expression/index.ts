export { ros2FieldName } from './access.js';
export { applyAssignments } from './applyAssignments.js';
export { compileCondition, type Condition, type ConditionOptions } from './condition.js';
export { compileExpression, type Expression } from './compileExpression.js';
export { EvaluationError, ExpressionError, StepLimitError } from './errors.js';
