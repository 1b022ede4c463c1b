import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { messageOf, UserError } from './userError.js';

const MAX_FILE_BYTES = 1024 * 1024;

const PLAIN_CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
};

/** Reads a config file as any editor may have saved it. Lines end in `\n` afterwards. */
export function readTextFile(path: string, warnings: string[] = []): string {
  const bytes = readBounded(path);
  const encoding = encodingOf(bytes);
  const decoded = encoding ? decodeAs(encoding, bytes) : guess(bytes, path, warnings);
  if (decoded.includes('\0')) {
    throw new UserError(`${path}: this is not a text file in UTF-8 or UTF-16`);
  }
  return decoded.replace(/\r\n?/g, '\n');
}

/** Line by line, so that one stray byte in a comment does not spoil the UTF-8 around it. */
function guess(bytes: Buffer, path: string, warnings: string[]): string {
  const lines = bytes
    .toString('latin1')
    .split('\n')
    .map((line) => Buffer.from(line, 'latin1'));
  const first = lines.findIndex((line) => !isUtf8(line)) + 1;
  warnings.push(
    `${path}:${first}: this line is not UTF-8, so it is taken for Windows-1252, like any other such; save the file as UTF-8`,
  );
  return lines.map((line) => decodeAs(isUtf8(line) ? 'utf-8' : 'windows-1252', line)).join('\n');
}

// Reads by count, not by the stated size, since a pipe or a device states none.
function readBounded(path: string): Buffer {
  const bytes = Buffer.allocUnsafe(MAX_FILE_BYTES + 1);
  let length = 0;
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let read = 1; read > 0 && length < bytes.length; length += read) {
      read = readSync(file, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    const cause = PLAIN_CAUSES[String((error as NodeJS.ErrnoException).code)] ?? messageOf(error);
    throw new UserError(`${path}: ${cause}`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  if (length > MAX_FILE_BYTES) throw new UserError(`${path}: larger than the limit of 1 MiB`);
  return bytes.subarray(0, length);
}

function encodingOf(bytes: Buffer): string | undefined {
  // UTF-16 without a mark shows in the zero byte of its first, ASCII, character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

// Outside stream mode, some Node releases decode Windows-1252 as Latin-1.
function decodeAs(encoding: string, bytes: Buffer): string {
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
