import { OpenAPIHono } from "@hono/zod-openapi";
import { cors } from "hono/cors";
import { methodNotAllowed } from "hono/method-not-allowed";
import { secureHeaders } from "hono/secure-headers";
import { limitTokens } from "../grammar/parse.ts";
import { didYouMean } from "../grammar/text.ts";
import { MODES } from "../workload/modes/table.ts";
import { PAGE_POLICY } from "../workload/report/as-html.ts";
import type { App } from "./app.ts";
import { identify, WRONG_TOKEN } from "./auth.ts";
import { BUDGET, Lease } from "./budget.ts";
import { MAX_TOKENS } from "./limits.ts";
import { OPENAPI_HEAD } from "./openapi.ts";
import { Problem, toProblem } from "./problem.ts";
import { addCatalogRoutes } from "./routes/catalogs.ts";
import { HEADERS } from "./routes/mode-description.ts";
import { addModeRoutes } from "./routes/modes.ts";
import { addShareRoutes } from "./routes/shares.ts";
import { drain } from "./upload.ts";
import { warmUp } from "./warm-up.ts";

limitTokens(MAX_TOKENS);

const app = new OpenAPIHono<App>();

// Any origin may call, because access rests on the token alone and never on cookies.
app.use(
  "/v1/*",
  cors({
    allowMethods: ["GET", "POST", "PUT", "DELETE"],
    exposeHeaders: [...Object.keys(HEADERS), "Retry-After"],
    maxAge: 86400,
  }),
);
app.use(secureHeaders({ crossOriginResourcePolicy: "cross-origin", xFrameOptions: "DENY" }));
app.use(async (context, next) => {
  const lease = new Lease(BUDGET);
  context.set("lease", lease);
  await next();
  if (!lease.isStreaming) lease.release();
  if (context.res.status >= 400) await drain(context.req.raw);
  if (context.get("hasWrongToken")) context.header("AutoParse-Token", "wrong");
  context.header("Cache-Control", "no-store");
  context.header("X-Robots-Tag", "noindex, nofollow");
  const isPage = context.res.headers.get("Content-Type")?.startsWith("text/html");
  context.header("Content-Security-Policy", `${isPage ? PAGE_POLICY : "default-src 'none'"}; frame-ancestors 'none'`);
});
app.use(identify);
app.use(
  methodNotAllowed({
    app,
    onMethodNotAllowed: (_, methods) =>
      new Problem(405, `This route takes ${methods.join(", ")}.`, {
        headers: { Allow: methods.join(", ") },
      }).response(),
  }),
);

addModeRoutes(app);
addCatalogRoutes(app);
addShareRoutes(app);
app.openAPIRegistry.registerComponent("securitySchemes", "token", {
  type: "http",
  scheme: "bearer",
  description: "The secret AUTOPARSE_TOKEN",
});
app.doc31("/v1/openapi.json", OPENAPI_HEAD);

app.notFound(({ req }) => {
  const paths = MODES.map(({ name }) => `/v1/${name}`);
  const hint = didYouMean(req.path, paths) ?? "/v1/openapi.json lists them.";
  return new Problem(404, `No such route. ${hint}`).response();
});
app.onError((error, context) => toProblem(error).response(context.get("hasWrongToken") ? WRONG_TOKEN : undefined));

await warmUp();
app.router.match("POST", "/v1/bypass");

export default app;
