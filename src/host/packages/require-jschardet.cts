// Bundlers follow this `require`, load the package only at the call, and let it be missing because of the `try`.
export = function requireJschardet(): unknown {
  try {
    return require("jschardet");
  } catch {
    return undefined;
  }
};
