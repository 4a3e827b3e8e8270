import type { TypedDocumentString } from './generated/operations';
import { currentKey, signOut } from './session';

async function send(path: string, key: string | null, body?: object): Promise<Response> {
  const headers = { authorization: `Bearer ${key ?? ''}`, ...(body && { 'content-type': 'application/json' }) };
  const response = await fetch(path, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) }).catch(
    () => {
      throw new Error('The server cannot be reached.');
    },
  );
  if (response.status === 401 && key === currentKey()) signOut();
  return response;
}

/** A query, mutation or subscription that was generated from a .graphql file. */
export type Operation<Data, Variables> = TypedDocumentString<Data, Variables>;

export interface Answer<Data> {
  data?: Data;
  errors?: { message: string }[];
}

export async function ask<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  key = currentKey(),
): Promise<Answer<Data>> {
  const response = await send('graphql', key, { query: operation.toString(), variables });
  return (await response
    .json()
    .catch(() => ({ errors: [{ message: `The server answered ${response.status}.` }] }))) as Answer<Data>;
}

/** Throws the first error. */
export async function graphql<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  key?: string,
): Promise<Data> {
  const { data, errors } = await ask(operation, variables, key);
  if (errors ?? !data) throw new Error(errors?.[0].message ?? 'The server gave no answer.');
  return data;
}

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(content), download: name });
  link.click();
  URL.revokeObjectURL(link.href);
}

export async function downloadCsv(what: string, parameters: Record<string, string>): Promise<void> {
  const response = await send(`v1/export/${what}?${new URLSearchParams(parameters).toString()}`, currentKey());
  if (!response.ok) throw new Error(((await response.json()) as { detail: string }).detail);
  saveFile(`${what}.csv`, await response.blob());
}
