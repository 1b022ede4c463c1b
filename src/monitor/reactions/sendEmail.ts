import type { StepOf } from '../config/index.js';
import { inSeconds } from '../engine/probe.js';
import { within } from '../library/retry.js';

/** Sends plain text. TLS is used where the server offers it, and is required for logging in. */
export async function sendEmail(step: StepOf<'email'>): Promise<void> {
  const { server, port, user, password_env, from, to, subject, message } = step;
  const pass = password_env && process.env[password_env];
  if (user && !pass) throw new Error(`the environment variable ${password_env} is not set`);

  const timeout = step.timeout * 1000;
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    host: server,
    port,
    ...(user && { auth: { user, pass }, requireTLS: true }),
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  });
  const sent = transport.sendMail({ from, to, subject, text: message });
  const late = `${server} did not take the mail within ${inSeconds(timeout)}`;
  const { rejected } = await within(sent, timeout, late).finally(() => transport.close());
  if (rejected?.length) throw new Error(`${server} refused ${rejected.join(', ')}`);
}
