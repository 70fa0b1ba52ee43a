// Fails if a path in the repository would not work on Windows or macOS.

import { execFileSync } from "node:child_process";
import { faultsOf } from "./paths/faults.js";

function listed(...options) {
  const root = new URL("../..", import.meta.url);
  const text = execFileSync("git", ["ls-files", "-z", ...options], { cwd: root, encoding: "utf8" });
  return text.split("\0").filter(Boolean);
}

const deleted = new Set(listed("--deleted"));
const paths = listed("--cached", "--others", "--exclude-standard");
const faults = faultsOf(paths.filter((path) => !deleted.has(path)));
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
