// The little of a test framework that the cases need, since they run where no framework does.

/** A guard against hangs, for each case. */
const TIME_LIMIT_MS = 180_000;

export function same(found, wanted) {
  const [left, right] = [found, wanted].map((value) => JSON.stringify(value));
  if (left !== right) throw new Error(`${left?.slice(0, 200)} is not ${right?.slice(0, 200)}`);
}

export async function collect(iterable, items = []) {
  for await (const item of iterable) items.push(item);
  return items;
}

/** What `call` throws or rejects with. */
export const failure = (call) =>
  Promise.resolve()
    .then(call)
    .then(
      () => "no failure",
      (error) => error,
    );

/** Runs every case, whatever becomes of those before it, and gives an entry for each. */
export async function runCases(cases) {
  const report = [];
  for (const [name, body] of Object.entries(cases)) {
    let guard;
    const hang = new Promise((resolve) => (guard = setTimeout(() => resolve(new Error("it hangs")), TIME_LIMIT_MS)));
    const error = await Promise.race([failure(body), hang]);
    clearTimeout(guard);
    report.push(error === "no failure" ? `ok ${name}` : `FAILED ${name}: ${error?.message}\n${error?.stack}`);
  }
  return report;
}

export const postReport = (origin, report) =>
  fetch(`${origin}/report`, { method: "POST", body: JSON.stringify(report) });
