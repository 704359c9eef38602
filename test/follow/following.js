import { follow } from "layerio/async";
import { onTestFinished } from "vitest";

/** A follower that ends with the test. */
export function following(path, options) {
  const follower = follow(path, options);
  onTestFinished(() => follower.return());
  return follower;
}
