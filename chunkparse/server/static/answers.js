// Keeps the server's answers in the state, and keeps them true.
//
// While it draws, a view says what it wants to know. It gets what is held, and anything missing or
// out of date is asked for. An answer is never given once the corpus has lost trees or the server
// has restarted, since it might then show what is gone.

import { address, ask, Refusal } from "./server.js";
import { change, state } from "./state.js";

/** @import { Parameters } from "./server.js" */

const RETRY_MS = 1000;
const WHILE_LOADING_MS = 1500;

/**
 * @typedef {object} Held
 * @property {string} question
 * @property {Parameters} parameters
 * @property {string} edition
 * @property {string} moment What the corpus was like when the question was put.
 * @property {number} time
 * @property {any} value
 * @property {Refusal | null} refusal
 */

/**
 * @template Value
 * @typedef {object} Answer
 * @property {Value | null} value
 * @property {Parameters} parameters Those that the value answers.
 * @property {Refusal | null} refusal
 * @property {boolean} isPending Whether the value, if any, still answers the question before.
 * @property {boolean} isFinal Whether it takes account of every file, and no more are coming.
 */

/** @type {Map<string, string>} The request under way for each asker. */
const underWay = new Map();

/**
 * @param {string} asker Each holds one answer at a time.
 * @param {string} path
 * @param {Parameters} parameters
 * @param {RequestInit} [options]
 * @returns {Answer<any>}
 */
export function wanted(asker, path, parameters, options) {
  const nothing = { value: null, parameters, refusal: null, isPending: true, isFinal: false };
  if (!state.status) return nothing;
  const { edition, version, progress } = state.status;
  const isLoading = progress !== null;
  const question = `${address(path, parameters)} ${options?.body ?? ""}`;
  const moment = `${version} ${isLoading}`;
  const latest = state.answers[asker];
  const held = latest?.edition === edition ? latest : undefined;
  const isPending = held?.question !== question;

  const pause = !held || isPending ? 0 : pauseBeforeAskingAgain(held, moment, isLoading);
  const request = `${edition} ${question}`;
  if (pause === null) {
    underWay.delete(asker);
  } else if (underWay.get(asker) !== request) {
    underWay.set(asker, request);
    const asked = { question, parameters, edition, moment };
    setTimeout(
      () => fetchAnswer(asker, request, () => ask(path, parameters, options), asked),
      pause,
    );
  }

  if (!held) return nothing;
  const refusal = isPending ? null : held.refusal;
  const isFinal = pause === null && !isLoading;
  return { value: held.value, parameters: held.parameters, refusal, isPending, isFinal };
}

/**
 * @param {Held} held
 * @param {string} moment
 * @param {boolean} isLoading
 * @returns {number | null} Milliseconds, or null if the answer stands.
 */
function pauseBeforeAskingAgain(held, moment, isLoading) {
  if (held.refusal?.isPassing) return RETRY_MS;
  // A long search is done a moment at a time, so that its first matches come at once.
  if (held.value?.isDone === false) return 0;
  if (held.value?.waitingFor) return RETRY_MS;
  if (held.moment === moment) return null;
  // While files are read, a view follows now and then, and not at every step.
  return isLoading ? Math.max(held.time + WHILE_LOADING_MS - Date.now(), 0) : 0;
}

/**
 * @param {string} asker
 * @param {string} request
 * @param {() => Promise<unknown>} send
 * @param {Omit<Held, "time" | "value" | "refusal">} asked
 */
async function fetchAnswer(asker, request, send, asked) {
  if (underWay.get(asker) !== request) return;
  let value = null;
  let refusal = null;
  try {
    value = await send();
  } catch (error) {
    refusal = error instanceof Refusal ? error : new Refusal("The answer was cut short.", 0);
  }
  if (underWay.get(asker) !== request) return; // the view has asked something else since
  underWay.delete(asker);
  const before = state.answers[asker];
  const wasAnswered = before?.question === asked.question && before.edition === asked.edition;
  if (refusal?.isPassing && wasAnswered) value = before.value;
  change({
    answers: { ...state.answers, [asker]: { ...asked, time: Date.now(), value, refusal } },
  });
}
