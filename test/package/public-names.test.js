// A name that has been released stays for good: a line may be added to the snapshot, but never removed.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, ts } from "../support/typescript.js";

const entries = Object.entries(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter(([, { types }]) => types)
  .map(([path, { types }]) => ({ name: `layerio${path.slice(1)}`, types: types.require }));
const program = compile(entries.map(({ types }) => types));
const checker = program.getTypeChecker();

const isOurs = (symbol) => symbol.declarations?.some((node) => node.getSourceFile().fileName.includes("dist/types"));
const isVisible = (symbol) =>
  isOurs(symbol) &&
  !symbol.name.startsWith("#") &&
  !(ts.getCombinedModifierFlags(symbol.declarations[0]) & ts.ModifierFlags.NonPublicAccessibilityModifier);
const nameOf = (symbol) => symbol.name.replace(/^__@(\w+)@\d+$/, "[Symbol.$1]");

function exportsOf({ types }) {
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types))).map((alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
    const types = hasMembers ? [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)] : [];
    const members = types.flatMap((type) => type.getProperties()).filter(isVisible);
    return { name: alias.name, symbol, members };
  });
}

test("the public names are those of the snapshot", async () => {
  const lines = entries.flatMap((entry) => exportsOf(entry).map(({ name }) => `${entry.name}: ${name}`));
  const members = entries
    .flatMap(exportsOf)
    .flatMap(({ name, members }) => (members.length ? [`${name}: ${members.map(nameOf).sort().join(" ")}`] : []));
  await expect(`${[...lines.sort(), "", ...[...new Set(members)].sort()].join("\n")}\n`).toMatchFileSnapshot(
    "public-names.txt",
  );
});

test.each(entries)("$name exports at run time nothing that its types leave out", async (entry) => {
  const typed = exportsOf(entry).map(({ name }) => name);
  expect(Object.keys(await import(entry.name)).filter((name) => !typed.includes(name))).toEqual([]);
});

test("a class is one object whichever entry exports it", async () => {
  const modules = await Promise.all(entries.map(({ name }) => import(name)));
  const classes = modules.flatMap(Object.entries).filter(([name]) => /^[A-Z][a-zA-Z]+$/.test(name));
  const first = Object.fromEntries(classes.toReversed());
  expect(classes.length).toBeGreaterThan(Object.keys(first).length);
  for (const [name, type] of classes) expect(type, name).toBe(first[name]);
});

test("every public symbol has a doc comment", () => {
  const isBare = (symbol) => symbol.getDocumentationComment(checker).length === 0;
  const bare = entries
    .flatMap(exportsOf)
    .flatMap(({ name, symbol, members }) => [
      ...(isBare(symbol) ? [name] : []),
      ...members
        .filter((member) => member.name !== "name" && isBare(member))
        .map((member) => `${name}.${nameOf(member)}`),
    ]);
  expect([...new Set(bare)]).toEqual([]);
});

test("no public type holds any", () => {
  const places = [];
  const visit = (node) => {
    if (node.kind === ts.SyntaxKind.AnyKeyword) places.push(node.getSourceFile().fileName);
    ts.forEachChild(node, visit);
  };
  for (const file of program.getSourceFiles()) if (file.fileName.includes("dist/types")) visit(file);
  expect(places).toEqual([]);
});
