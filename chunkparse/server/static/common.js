// Talking to the server, and making elements. Users' text only ever becomes text nodes.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const linkButton = (text, onclick) => element("button", { className: "link", onclick }, text);

export const counted = (number, one, many = `${one}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

export function address(path, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value !== null && value !== undefined);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

// A refusal is thrown, with the server's message and, for a pattern, its column.
export async function ask(path, parameters, options) {
  const response = await fetch(address(`/api/${path}`, parameters), options).catch(() => {
    throw new Error("The server does not answer. Is chunkparse serve still running?");
  });
  const isJson = response.headers.get("content-type") === "application/json";
  const answer = isJson ? await response.json() : { error: await response.text() };
  if (!response.ok) throw Object.assign(new Error(answer.error), { column: answer.column });
  return answer;
}

export function showFault(error) {
  byId("fault").hidden = !error;
  byId("fault").textContent = error?.message ?? "";
}

// Each call gives a test that stays true until the next call, so that late answers are dropped.
export function turns() {
  let latest = 0;
  return () => {
    const own = ++latest;
    return () => own === latest;
  };
}
