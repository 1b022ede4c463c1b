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
  const text = decodeAs(encoding, bytes).replace(/\r\n?/g, '\n');
  if (text.includes('\0')) {
    throw new UserError(`${path}: this is not a text file in UTF-8 or UTF-16`);
  }
  if (encoding === 'windows-1252') {
    const first = text.search(/[\x80-\uffff]/);
    const line = text.slice(0, first).split('\n').length;
    warnings.push(
      `${path}:${line}: this file is not UTF-8, so it is read as Windows-1252, which gives "${text[first]}" here; save it as UTF-8`,
    );
  }
  return text;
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

function encodingOf(bytes: Buffer): string {
  // UTF-16 without a mark shows in the zero byte of its first, ASCII, character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

// Outside stream mode, some Node releases decode Windows-1252 as Latin-1.
function decodeAs(encoding: string, bytes: Buffer): string {
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
