// Starts a run, decides and reports with the types that openapi-typescript has generated, on the server at the argument.
import createClient from "openapi-fetch";
import type { paths } from "./api.js";

declare const process: { argv: string[] };

function answer<T>(reply: { data?: T; error?: { detail: string } }): T {
  if (reply.data === undefined) throw new Error(reply.error?.detail);
  return reply.data;
}

const client = createClient<paths>({ baseUrl: process.argv[2] });
const params = { path: { id: "typescript" } };
const scenario = { objectives: [{ name: "click" }], arms: ["a", "b"], actions: { kind: "choose" as const, count: 1 } };
answer(await client.POST("/runs", { body: { id: "typescript", scenario } }));
const decision = answer(await client.POST("/runs/{id}/decisions", { params, body: { without: ["a"] } }));
answer(await client.POST("/runs/{id}/observations", { params, body: { round: decision.round, rewards: { [decision.arms[0]]: [1] } } }));
const two = answer(await client.POST("/runs/{id}/decision-lists", { params, body: [{}, {}] }));
const summary = answer(await client.GET("/runs/{id}", { params }));
console.log(`TypeScript: ${decision.arms[0]} ${two.decisions.length} ${summary.rounds} ${summary.pending}`);
