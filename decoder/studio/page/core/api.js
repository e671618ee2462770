// Talking to the studio's server. Addresses are relative, and so they carry the token.

const GONE =
  "The studio does not answer. If it was stopped, start it again and open its new address. " +
  "Download the grammar first if it has edits.";

export class ServerError extends Error {
  constructor(message, status = null) {
    super(message);
    this.status = status;
  }
}

export async function getJson(path, query = {}) {
  return (await request(`${path}?${new URLSearchParams(query)}`)).json();
}

export async function getBlob(path, query) {
  return (await request(`${path}?${new URLSearchParams(query)}`)).blob();
}

export async function putJson(path, fields) {
  return (await request(path, { method: "PUT", body: JSON.stringify(fields) })).json();
}

/** Gives the job's result. Aborting the signal cancels the job. */
export async function runJob(name, fields, signal, onProgress) {
  const body = JSON.stringify(fields);
  const response = await request(`jobs/${name}`, { method: "POST", body, signal });
  let last = { error: GONE };
  for await (const event of eventsOf(response)) {
    if (event.progress) onProgress(event.progress);
    else last = event;
  }
  if ("error" in last) throw new ServerError(last.error);
  return last.result;
}

export function toBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? ""); // none if it is empty
    reader.onerror = () => reject(new Error("This cannot be read. Choose a recording."));
    reader.readAsDataURL(blob);
  });
}

export const fromBase64 = (text) => Uint8Array.from(atob(text), (each) => each.charCodeAt(0));

async function request(path, options) {
  const response = await fetch(path, options).catch(explainFailure);
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({ error: GONE }));
  throw new ServerError(reply.error, response.status);
}

async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { done, value } = await reader.read().catch(explainFailure);
    if (done) return;
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function explainFailure(error) {
  throw error.name === "AbortError" ? error : new ServerError(GONE);
}
