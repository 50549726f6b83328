// Requests to the station.
import { _, lang, useEffect, useState } from "./ui.js";

const PATIENCE_MS = 15_000;
const RETRY_MS = 3000;

export class Refusal extends Error {
  constructor(status, { detail, field }) {
    super(detail);
    Object.assign(this, { status, field });
  }
}

export async function call(method, path, body) {
  const isJson = body !== undefined && !(body instanceof FormData);
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), body instanceof FormData ? 8 * PATIENCE_MS : PATIENCE_MS);
  let response, text;
  try {
    response = await fetch(`${path}${path.includes("?") ? "&" : "?"}lang=${lang}`, {
      method,
      headers: isJson ? { "Content-Type": "application/json" } : {},
      body: isJson ? JSON.stringify(body) : body,
      signal: giveUp.signal,
    });
    text = await response.text();
  } catch {
    throw new Refusal(0, { detail: _("The station does not answer.") });
  } finally {
    clearTimeout(timer);
  }
  const answer = text && response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : { detail: text };
  if (!response.ok) throw new Refusal(response.status, answer);
  return answer;
}

export const rigPath = (name, rest) => `/api/rigs/${encodeURIComponent(name)}/${rest}`;

/** What a GET gives, asked for again when `version` changes. The last answer stays meanwhile. */
export function useResource(path, version) {
  const [state, setState] = useState({});
  useEffect(() => {
    let isWanted = Boolean(path);
    const ask = () =>
      isWanted &&
      call("GET", path).then(
        (data) => isWanted && setState({ path, data }),
        (error) => {
          if (isWanted) setState((old) => ({ ...old, error }));
          if (!error.status) setTimeout(ask, RETRY_MS);
        },
      );
    ask();
    return () => (isWanted = false);
  }, [path, version]);
  return state;
}

/** Runs one request at a time for a button, and keeps its refusal to be shown. */
export function useAction() {
  const [state, setState] = useState({});
  const run = async (action) => {
    if (state.isBusy) return;
    setState({ isBusy: true });
    try {
      await action();
      setState({});
    } catch (error) {
      setState({ error });
    }
  };
  return { ...state, run };
}
