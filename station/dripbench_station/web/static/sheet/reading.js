// @ts-check
// Has the station evaluate and explain the sheet whenever the user's choices change.
import { call } from "../core/api.js";
import { useEffect, useState } from "../core/ui.js";
import { asQuery } from "./choices.js";

async function read(choices) {
  const body = new FormData();
  body.append("file", choices.file);
  const query = asQuery(choices);
  const [evaluated, explained] = await Promise.allSettled([
    call("POST", `/api/sheets/upload?${query}`, body),
    call("POST", `/api/sheets/explain?${query}`, body),
  ]);
  const failed = [evaluated, explained].find((request) => request.status === "rejected");
  return {
    result: evaluated.status === "fulfilled" ? evaluated.value : null,
    error: failed?.reason ?? null,
    explanation: explained.status === "fulfilled" ? explained.value : null,
  };
}

/**
 * Return the last `result` or `error`, and the `explanation`, of the chosen file.
 * While `isOutdated`, they belong to earlier choices. An answer that newer choices have overtaken is dropped.
 */
export function useReading(choices) {
  const [last, setLast] = useState(null);
  useEffect(() => {
    let isWanted = true;
    if (choices.file) {
      read(choices).then((answer) => {
        if (isWanted) setLast({ choices, answer });
      });
    }
    return () => {
      isWanted = false;
    };
  }, [choices]);
  const isOfThisFile = last?.choices.file === choices.file;
  const answer = isOfThisFile ? last.answer : { result: null, error: null, explanation: null };
  return { ...answer, isOutdated: Boolean(choices.file) && last?.choices !== choices };
}
