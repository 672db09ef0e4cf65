// Calls to the service.

async function post(path, body, { key, signal, type = "application/json" }) {
  const headers = { "Content-Type": type, ...(key && { Authorization: `Bearer ${key}` }) };
  const reply = await fetch(path, { method: "POST", body, headers, signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("The service could not be reached, or the file has changed since you chose it.");
  });
  if (reply.ok) return reply;
  const problem = await reply.json().catch(() => null);
  const message = problem?.errors?.map((each) => each.message).join("\n") ?? `The service answered ${reply.status}.`;
  throw Object.assign(new Error(message), { status: reply.status });
}

// `source` is {csv, query}, {json} or {generate}.
async function replayOnce(source, policy, bound, call) {
  if (source.csv) {
    const query = new URLSearchParams({ ...source.query, policy, bound, trace: true });
    return (await post(`simulate?${query}`, source.csv, { ...call, type: "text/csv" })).json();
  }
  // A file's JSON is passed on unparsed, so that the service can say what is wrong with it.
  const day = source.generate ? `"generate": ${JSON.stringify(source.generate)}` : `"day": ${source.json}`;
  return (await post("simulate", `{"policies": ["${policy}"], "bound": ${bound}, "trace": true, ${day}}`, call)).json();
}

// One call for each policy, so that there is progress to show. Hindsight comes with the last.
async function replayAll(source, policies, call, onStep) {
  const runs = [];
  let result;
  for (const [step, policy] of policies.entries()) {
    onStep(step, policy);
    result = await replayOnce(source, policy, step === policies.length - 1, call);
    runs.push(...result.runs);
  }
  const { hindsight } = result;
  const { served, trips } = [hindsight, ...runs].reduce((best, run) => (run.served > best.served ? run : best));
  return { ...result, runs, hindsight: { ...hindsight, served, trips, proven: served === hindsight.upper_bound } };
}
