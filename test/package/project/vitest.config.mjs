export default { test: { include: ["tests/*.vitest.mjs"], server: { deps: { inline: ["layerio"] } } } };
