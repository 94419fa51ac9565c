// Reads [schema, [documents]] pairs, and prints whether each document is valid. Any warning is an error.
const Ajv = require("ajv/dist/2020");

const fail = (message) => {
  throw new Error(message);
};
const pairs = JSON.parse(require("fs").readFileSync(0, "utf8"));
const results = pairs.map(([schema, documents]) => {
  const validate = new Ajv({ logger: { log: fail, warn: fail, error: fail } }).compile(schema);
  return documents.map((document) => validate(document));
});
console.log(JSON.stringify(results));
