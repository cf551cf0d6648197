// Asking the server. Jobs wait in line, so that each works on what the one before has left.

let line = Promise.resolve();
let waiting = 0;

export function inTurn(job, failed) {
  waiting += 1;
  document.body.ariaBusy = "true";
  line = line
    .then(job)
    .catch(failed)
    .finally(() => {
      waiting -= 1;
      document.body.ariaBusy = String(waiting > 0);
    });
}

export async function ask(action, request = {}) {
  let response;
  try {
    response = await fetch(`api/${action}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
    });
  } catch {
    throw new Error("The lab's server does not answer. Start `backjump lab` again: your work is kept.");
  }
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}
