import { emitKeypressEvents, type Key } from 'node:readline';

const CLEAR_LINE = '\r\x1b[2K';

/** A scrolling log with one status line under it. Off a terminal, it is only the log. */
export interface Terminal {
  print(text: string): void;
  showStatus(text: string): void;
  /** Calls back with each key's name. Ctrl-C and Ctrl-D come as `q`. */
  onKey(listener: (name: string) => void): void;
  /** Restores the terminal, and prints nothing more. */
  close(): void;
}

export function createTerminal(): Terminal {
  const { stdin, stdout } = process;
  let status = '';
  let isOpen = true;
  // A reader that has left, such as `head`, must not keep the demo from cleaning up.
  stdout.on('error', () => (isOpen = false));

  function draw(log = ''): void {
    if (!isOpen) return;
    stdout.write(
      stdout.isTTY ? `${CLEAR_LINE}${log}${status.slice(0, (stdout.columns || 80) - 1)}` : log,
    );
  }

  return {
    print: (text) => draw(`${text}\n`),
    showStatus(text) {
      if (text === status) return;
      status = text;
      draw();
    },
    onKey(listener) {
      emitKeypressEvents(stdin);
      if (stdin.isTTY) stdin.setRawMode(true);
      stdin.on('keypress', (_, { sequence = '', name = sequence, ctrl }: Key) => {
        if (isOpen && (!ctrl || name === 'c' || name === 'd')) listener(ctrl ? 'q' : name);
      });
    },
    close() {
      status = '';
      draw();
      isOpen = false;
      if (stdin.isTTY && stdin.isRaw) stdin.setRawMode(false);
    },
  };
}
