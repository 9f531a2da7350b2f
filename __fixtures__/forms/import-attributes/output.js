import data from "./lib/data.json" with { type: "json" };
export const result = data.size;
