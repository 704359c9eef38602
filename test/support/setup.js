// Runs before each test file, also where files share a process, and so one copy of helpers.js.
import { afterAll } from "vitest";
import { removeFiles } from "./helpers.js";

afterAll(removeFiles);
