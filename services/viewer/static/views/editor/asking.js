// @ts-check
/** A question about the draft that is put again whenever it changes. */

import { send } from "../../shell/api.js";

const RETRY_MS = 3000;

/**
 * @typedef {{site: string, body: object, entry?: number, version?: unknown}} Question
 *   Only `site` and `body` are sent, but a change to any part asks again.
 */

/**
 * One request at a time, and then the newest: a fast typist builds no queue.
 * @template T
 */
export class Asking {
  /** @type {{question: Question, content: T} | undefined} */
  answer;
  failure = "";
  /** @type {Question | undefined} */
  #wanted;
  #settled = "";
  #isWaiting = false;
  #timer = 0;

  /**
   * @param {string} path
   * @param {HTMLElement} owner It is marked as busy, and a failure is retried while it is shown.
   * @param {() => void} onAnswer
   * @param {number} restMs For a costly question: how long the draft must be left alone first.
   */
  constructor(path, owner, onAnswer, restMs = 0) {
    this.path = path;
    this.owner = owner;
    this.onAnswer = onAnswer;
    this.restMs = restMs;
  }

  /** @param {Question} question */
  want(question) {
    if (this.answer?.question.site !== question.site) this.answer = undefined;
    if (JSON.stringify(question) === JSON.stringify(this.#wanted)) return;
    const rests = this.#wanted && this.restMs;
    this.#wanted = question;
    this.owner.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = rests ? setTimeout(() => this.#ask(), rests) : 0;
    if (!rests) this.#ask();
  }

  async #ask() {
    const question = this.#wanted;
    this.#timer = 0;
    if (this.#isWaiting || !question) return;
    const asked = JSON.stringify(question);
    if (asked !== this.#settled) {
      this.#isWaiting = true;
      try {
        const path = `${this.path}?${new URLSearchParams({ site: question.site })}`;
        this.answer = { question, content: await send("POST", path, question.body) };
        [this.failure, this.#settled] = ["", asked];
      } catch (error) {
        const { message } = /** @type {Error} */ (error);
        [this.answer, this.failure, this.#settled] = [undefined, message, ""];
      }
      this.#isWaiting = false;
    }
    const isLatest = question === this.#wanted;
    if (!isLatest && !this.#timer) this.#ask();
    else if (isLatest && this.failure) this.#timer = setTimeout(() => this.#retry(), RETRY_MS);
    if (isLatest) this.owner.ariaBusy = "false";
    this.onAnswer();
  }

  #retry() {
    if (this.owner.isConnected) this.#ask();
    else this.#wanted = undefined; // so that it is asked when the editor is back
  }
}
