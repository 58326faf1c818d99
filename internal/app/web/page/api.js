// The calls and types of docs/api.md.

/**
 * @typedef {{code: string, message: string, kind?: string, field?: string, sheet?: string, row?: number, column?: string}} Problem
 * @typedef {{version: string, limits: {file_bytes: number, seconds: number}, reports: string[],
 *   examples: {name: string, title: string, about: string}[]}} About
 * @typedef {{name: string, data: string, roles?: Record<string, string>, sheet?: string, transpose?: boolean,
 *   header?: boolean, dates?: string, decimal?: string, unit?: string}} ShopFile
 * @typedef {{name: string, role: string}} Column
 * @typedef {{sheet?: string, header: number, columns: Column[], rows: {number: number, cells: string[]}[],
 *   more_rows: number, more_columns: number, transposed: boolean, fault_row?: number, fault_column?: number}} Table
 * @typedef {{name: string, jobs: number, stages: {name: string, machines: number, no_machine?: boolean}[], measures: string[]} & Calendar} Factory
 * @typedef {{start?: string, unit?: string, shifts?: string, holidays?: string[]}} Calendar
 * @typedef {{factories: Factory[], uncertain: boolean, dated: boolean} & Calendar} Summary
 * @typedef {{sheets?: string[], table?: Table, shop?: Summary, warnings?: string[], error?: Problem}} Reading
 * @typedef {{value: number, low: number, high: number}} Estimate
 * @typedef {{lead_time: number, values?: Record<string, Estimate>}} Deadline
 * @typedef {{sequence: string[], values: Record<string, Estimate>, gains?: Record<string, Estimate>,
 *   factories?: {name: string, sequence: string[]}[], deadline?: Deadline, lists?: object[]}} Plan
 * @typedef {{objectives: string[], chosen: number, plans: Plan[], stopped?: string, runs: number, warnings?: string[],
 *   options: {dispatch?: string}, front?: {weights: number[], consistency_ratio?: number}}} Result
 * @typedef {{done: number, factory?: string, sequence: string[] | null, value: number}} Progress
 * @typedef {{id: string, state: string, progress?: Progress, error?: Problem, result?: Result}} Status
 * @typedef {{id: string, result: Result}} Kept
 */

export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(`${problem.message.replace(/^(the|there|this) /, (word) => word[0].toUpperCase() + word.slice(1))}.`);
    this.code = problem.code;
  }
}

/** @param {string} token */
export const signIn = (token) => sessionStorage.setItem("token", token);

/** @param {string} method @param {string} path @param {object} [body] */
export async function send(method, path, body) {
  const headers = new Headers(body ? { "Content-Type": "application/json" } : {});
  const token = sessionStorage.getItem("token");
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const request = { method, headers, body: JSON.stringify(body), keepalive: method === "DELETE" };
  const response = await fetch(`/api/v1${path}`, request).catch((cause) => {
    throw new Error("The server does not answer. Check that flowcast serve is still running.", { cause });
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Refusal(answer.error ?? { code: "failed", message: `the server answered with status ${response.status}` });
}

/** @param {string} method @param {string} path @param {object} [body] */
const call = async (method, path, body) => (await send(method, path, body)).json();

/** @returns {Promise<About>} */
export const about = () => call("GET", "");
/** @param {ShopFile} file @returns {Promise<Reading>} */
export const read = (file) => call("POST", "/read", { file });
/** @param {object} request @returns {Promise<Status>} */
export const solve = (request) => call("POST", "/solve", request);
/** @param {string} id @returns {Promise<Status>} */
export const status = (id) => call("GET", `/results/${id}`);
/** @param {string} id @returns {Promise<Status>} */
export const stop = (id) => call("POST", `/results/${id}/stop`);
/** @param {string} id @param {object} preference @returns {Promise<Kept>} */
export const choose = (id, preference) => call("POST", `/results/${id}/choose`, preference);
/** @param {string} id @param {string[][]} sequences @param {Pick<Plan, "sequence" | "lists">[]} plans @returns {Promise<Kept>} */
export const evaluate = (id, sequences, plans) => call("POST", `/results/${id}/evaluate`, { sequences, plans });
/** @param {string} id @param {string} name */
export const report = (id, name) => send("GET", `/results/${id}/${name}`);
/** Frees a result's place. If that fails, the server drops it in time. @param {string} id */
export const forget = (id) => void send("DELETE", `/results/${id}`).catch(() => undefined);
