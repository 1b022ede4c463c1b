// Usage: node generateMessages.js RCLNODEJS PREFIX PACKAGE
// Writes rclnodejs's classes for one interface package. Its own script cannot select
// packages, starts a Python process for every interface at once, and exits 0 when it fails.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const require = createRequire(import.meta.url);
const [rclnodejs, prefix, name] = process.argv.slice(2);
const { findPackagesInDirectory } = require(path.join(rclnodejs, 'rosidl_gen/packages.cjs'));
const generate = require(path.join(rclnodejs, 'rosidl_gen/idl_generator.cjs'));
const generated = path.join(rclnodejs, 'generated');

/** Files are renamed into place, so a node that starts meanwhile never reads half of one. */
async function generatePackage(definitions) {
  const scratch = path.join(generated, '.scratch');
  fs.rmSync(scratch, { recursive: true, force: true });
  fs.mkdirSync(path.join(scratch, name), { recursive: true });
  await generate(definitions, scratch);
  for (const file of fs.readdirSync(path.join(scratch, name))) {
    fs.renameSync(path.join(scratch, name, file), path.join(generated, name, file));
  }
}

fs.mkdirSync(path.join(generated, name), { recursive: true });
// rclnodejs takes the word after the first "/share/" of a path for the package's name.
process.chdir(path.dirname(prefix));
const packages = await findPackagesInDirectory(path.basename(prefix));
if (packages.has(name)) await generatePackage(packages.get(name));
