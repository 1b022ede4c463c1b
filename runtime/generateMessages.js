// Usage: node generateMessages.js RCLNODEJS PREFIX PACKAGE
// Writes rclnodejs's classes for one interface package. Its own script cannot select
// packages, starts a Python process for every interface at once, and exits 0 when it fails.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { createInterface } from 'node:readline';

const require = createRequire(import.meta.url);
const [rclnodejs, prefix, name] = process.argv.slice(2);
const { findPackagesInDirectory } = require(path.join(rclnodejs, 'rosidl_gen/packages.cjs'));
const generate = require(path.join(rclnodejs, 'rosidl_gen/idl_generator.cjs'));
const generated = path.join(rclnodejs, 'generated');

// Runs rclnodejs's parser once for each line of arguments. It prints one line, or fails.
const PARSE_EACH = `
import json, runpy, sys
script = sys.argv[1]
for line in sys.stdin:
    sys.argv = [script, *json.loads(line)]
    try:
        runpy.run_path(script, run_name='__main__')
    except SystemExit as end:
        if end.code:
            raise
`;

/** Makes one Python process parse every definition. Returns the way to end it. */
function shareOnePython() {
  const parser = require(path.join(rclnodejs, 'rosidl_parser/rosidl_parser.cjs'));
  const script = path.join(rclnodejs, 'rosidl_parser/parser.py');
  const python = spawn('python3', ['-u', '-c', PARSE_EACH, script], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const replies = createInterface(python.stdout)[Symbol.asyncIterator]();
  parser._parseFile = async (command, packageName, file) => {
    python.stdin.write(`${JSON.stringify([command, packageName, path.resolve(file)])}\n`);
    const { value, done } = await replies.next();
    if (done) throw new Error(`cannot parse ${file}`);
    return parser._parseJSONObject(value);
  };
  return () => python.stdin.end();
}

/**
 * rclnodejs writes the halves of every package's services into one folder, each time. Another run
 * may be rewriting one while we read it, and an empty half gives a class with no fields.
 */
function useOwnHalves({ messages, services }, folder) {
  for (const { filePath, interfaceName } of services) {
    const halves = fs.readFileSync(filePath, 'utf8').split(/-{3,}/);
    if (halves.length !== 2) continue;
    for (const [index, part] of ['Request', 'Response'].entries()) {
      const half = messages.find((each) => each.interfaceName === `${interfaceName}_${part}`);
      if (!half) continue;
      half.filePath = path.join(folder, `${half.interfaceName}.msg`);
      fs.writeFileSync(half.filePath, halves[index]);
    }
  }
}

/** Files are renamed into place, so a node that starts meanwhile never reads half of one. */
async function generatePackage(definitions) {
  const scratch = path.join(generated, '.scratch', name);
  fs.rmSync(scratch, { recursive: true, force: true });
  fs.mkdirSync(path.join(scratch, name), { recursive: true });
  useOwnHalves(definitions, scratch);
  const endPython = shareOnePython();
  await generate(definitions, scratch);
  endPython();
  for (const file of fs.readdirSync(path.join(scratch, name))) {
    fs.renameSync(path.join(scratch, name, file), path.join(generated, name, file));
  }
}

fs.mkdirSync(path.join(generated, name), { recursive: true });
// rclnodejs takes the word after the first "/share/" of a path for the package's name.
process.chdir(path.dirname(prefix));
const packages = await findPackagesInDirectory(path.basename(prefix));
if (packages.has(name)) await generatePackage(packages.get(name));
