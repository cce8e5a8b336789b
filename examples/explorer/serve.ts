/** `deno task explorer [PORT]`: bundles the page, and serves it to this machine alone. */
import { fileURLToPath } from "node:url";

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

// The page needs neither the operating system nor a stand-in for the DOM.
const { success, stdout } = await new Deno.Command(Deno.execPath(), {
  args: [
    "bundle",
    "--quiet",
    "--platform=browser",
    "--external=node:*",
    "--external=npm:linkedom*",
    here("app.ts"),
  ],
  stderr: "inherit",
}).output();
if (!success) Deno.exit(1);

const files = new Map([
  ["/", { body: await Deno.readFile(here("index.html")), type: "text/html" }],
  ["/app.js", { body: stdout, type: "text/javascript" }],
]);

Deno.serve({
  hostname: "127.0.0.1",
  port: Number(Deno.args[0] ?? 8000),
  onListen: ({ port }) => console.log(`The explorer is at http://127.0.0.1:${port}/`),
}, (request) => {
  const file = files.get(new URL(request.url).pathname);
  if (!file) return new Response("Not found", { status: 404 });
  return new Response(file.body, { headers: { "content-type": `${file.type}; charset=utf-8` } });
});
