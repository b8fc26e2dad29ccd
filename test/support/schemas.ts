import Ajv from 'ajv/dist/2020.js';
import { expect } from 'vitest';

/** By the JSON Schema of OpenAPI 3.1. `components` are what its references lead to. */
export function expectValid(schema, value, components = {}) {
  const validate = new Ajv({ keywords: ['components'] }).compile({ ...schema, components });
  validate(value);
  expect(validate.errors).toBeNull();
}
