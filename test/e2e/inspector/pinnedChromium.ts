import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createBrotliDecompress } from 'node:zlib';

const run = promisify(execFile);
const PINS = join(import.meta.dirname, 'chromium');
/** Beside the browser: the libraries and the fonts that a bare machine lacks. */
const ARCHIVES = ['al2023.tar', 'fonts.tar', 'swiftshader.tar'];
const FONTS = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>`;

/** The package's own code wants a newer Node.js and fixed paths in /tmp, so only its files are used. */
async function unpackInto(folder: string): Promise<void> {
  const project = join(folder, 'npm');
  fs.cpSync(PINS, project, { recursive: true });
  await run('npm', ['ci', '--prefix', project, '--ignore-scripts', '--engine-strict=false']);
  for (const name of ['chromium', ...ARCHIVES]) {
    await pipeline(
      fs.createReadStream(join(project, 'node_modules/@sparticuz/chromium/bin', `${name}.br`)),
      createBrotliDecompress({ chunkSize: 2 ** 20 }),
      fs.createWriteStream(join(folder, name), { mode: 0o755 }),
    );
  }
  for (const name of ARCHIVES) await run('tar', ['-xf', name], { cwd: folder });
  fs.writeFileSync(join(folder, 'fonts.conf'), FONTS);
  for (const name of ['npm', ...ARCHIVES]) fs.rmSync(join(folder, name), { recursive: true });
}

/** Installs the pinned Chromium beside the runtime, once per machine, and says how to launch it. */
export async function pinnedChromium() {
  if (process.arch !== 'x64') throw new Error(`it is for x86-64, not ${process.arch}`);
  const hash = createHash('sha256').update(fs.readFileSync(join(PINS, 'package-lock.json')));
  const cache = dirname(process.env.SAFETY_CONTROLLER_RUNTIME);
  const folder = join(cache, `chromium-${hash.digest('hex').slice(0, 10)}`);
  if (!fs.existsSync(folder)) {
    const draft = fs.mkdtempSync(`${folder}-`);
    try {
      await unpackInto(draft);
      // Another test file may have got there meanwhile.
      await fs.promises.rename(draft, folder).catch(() => fs.accessSync(folder));
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }
  return {
    executablePath: join(folder, 'chromium'),
    // With no locale in it, either, which the page must bear.
    env: {
      LD_LIBRARY_PATH: join(folder, 'lib'),
      XDG_CACHE_HOME: folder,
      FONTCONFIG_FILE: join(folder, 'fonts.conf'),
    },
  };
}
