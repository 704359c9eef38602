import { CAPABILITIES, type Capable } from "./capabilities.js";

export function isDetached(stream: object): boolean {
  return (stream as Partial<Capable>)[CAPABILITIES]?.calls?.status === "detached";
}
