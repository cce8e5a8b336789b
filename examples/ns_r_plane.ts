// Where do the alpha-attractors lie in the n_s–r plane, and which have r < 0.036?
//   deno run --allow-read examples/ns_r_plane.ts
// For a picture: primordial scan alpha_t --vary alpha=0.1:1000:40:log --vary N_star=50,60 --plot plane.svg
import { catalogue, computeBatch } from "../mod.ts";

const { model } = catalogue.alpha_t;
const points = [50, 60].flatMap((N_star) =>
  [0.1, 1, 10, 100, 1000].map((alpha) => ({ N_star, alpha }))
);
const models = points.map(({ N_star, alpha }) => ({
  ...model,
  N_star,
  parameters: { ...model.parameters, alpha },
}));

const rows: object[] = [];
for await (const { index, spectrum, error } of computeBatch(models, { k: [0.05] })) {
  if (error) throw error;
  const { n_s, r } = spectrum.derived;
  rows.push({ ...points[index], n_s: +n_s.toFixed(5), r: +r.toPrecision(4), allowed: r < 0.036 });
}
console.table(rows);
