// Bundles the libraries that the pages use into page/lib. The bundles are committed, so that building arcfleet needs
// only Go. To update one, change package.json and run `npm install && npm run build` here.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const bundles = {
  qr: `export { encode } from "uqr";`,
  tiles: `export { PMTiles } from "pmtiles"; export { VectorTile } from "@mapbox/vector-tile"; export { PbfReader } from "pbf";`,
};

const packages = new Set();
for (const [name, contents] of Object.entries(bundles)) {
  const { metafile } = buildSync({
    stdin: { contents, resolveDir: "." },
    outfile: `../page/lib/${name}.js`,
    banner: { js: "// Made by libraries/build.js. See LICENSES.txt." },
    format: "esm",
    bundle: true,
    minify: true,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) packages.add(input.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0]);
}

const notices = [...packages].filter(Boolean).map((folder) => {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : `Copyright ${author}`}\n`;
});
writeFileSync("../page/lib/LICENSES.txt", notices.join("\n----\n\n"));
