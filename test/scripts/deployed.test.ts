import { expect, test } from "vitest";
import { wasDeployed } from "../../scripts/deployed.ts";

test.each([
  ["", false],
  ['{"type":"wrangler-session"}\n{"type":"deploy","version_id":null}\n', false],
  ['{"type":"wrangler-session"}\n{"type":"deploy","version_id":"1a"}\n', true],
])("a deploy that wrote %j fills KV: %s", (output, fills) => expect(wasDeployed(output)).toBe(fills));
