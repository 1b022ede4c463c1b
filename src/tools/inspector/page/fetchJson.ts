/** Resolves to what the inspector's server has, or to why it has not. */
export async function fetchJson<Value extends object>(
  path: string,
  query: Record<string, string>,
): Promise<Value | string> {
  try {
    const response = await fetch(`${path}?${new URLSearchParams(query)}`);
    return response.ok ? ((await response.json()) as Value) : await response.text();
  } catch {
    return "the inspector's server does not answer";
  }
}
