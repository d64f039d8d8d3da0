// Talking to the server.

import { element } from "./dom.js";

/** @typedef {Record<string, string | number | boolean | null | undefined>} Parameters */

/** A request that the server refused, or did not answer. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status It is 0 if there was no answer.
   * @param {number} [column] Where in a pattern the fault lies.
   */
  constructor(message, status, column) {
    super(message);
    this.status = status;
    this.column = column;
  }

  /** Whether the same request may well succeed in a moment. */
  get isPassing() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/**
 * @param {string} path
 * @param {Parameters} parameters Those that are null, undefined or false are left out.
 */
export function address(path, parameters = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== null && value !== undefined && value !== false) query.set(name, String(value));
  }
  return query.size ? `${path}?${query}` : path;
}

/**
 * @param {string} url
 * @param {RequestInit} [options]
 */
async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Refusal("The server does not answer. Is chunkparse serve still running?", 0);
  });
  if (response.ok) return response;
  const isJson = response.headers.get("content-type") === "application/json";
  const answer = isJson ? await response.json() : { error: await response.text() };
  throw new Refusal(asSentence(answer.error), response.status, answer.column);
}

/**
 * The server's messages are worded to follow "error:". A first word that is a name stays as it is.
 *
 * @param {string} message
 */
function asSentence(message) {
  const text = message.replace(/^error: /, "").trim();
  return /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

/**
 * @param {string} path Below `/api/`.
 * @param {Parameters} [parameters]
 * @param {RequestInit} [options]
 * @returns {Promise<any>}
 */
export async function ask(path, parameters, options) {
  const response = await request(address(`/api/${path}`, parameters), options);
  return response.json();
}

/** @param {unknown} value */
export function posted(value) {
  return { method: "POST", body: JSON.stringify(value) };
}

/**
 * Save a file from the server. It is fetched first, so that a refusal is shown and not saved.
 *
 * @param {string} path Below `/download/`.
 * @param {Parameters} [parameters]
 * @param {RequestInit} [options]
 */
export async function download(path, parameters, options) {
  const response = await request(address(`/download/${path}`, parameters), options);
  const name = /filename="(.*)"/.exec(response.headers.get("content-disposition") ?? "")?.[1];
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name ?? path }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const warning = response.headers.get("x-warning");
  if (warning) throw new Error(asSentence(decodeURIComponent(warning)));
}
