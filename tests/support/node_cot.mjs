// Reads a JSON object of CoT events from standard input, and writes what node-cot makes of each.

import { json } from "node:stream/consumers";
import { CoTParser } from "@tak-ps/node-cot";

const verdicts = {};
for (const [name, xml] of Object.entries(await json(process.stdin))) {
  try {
    verdicts[name] = {
      feature: await CoTParser.to_geojson(await CoTParser.from_xml(xml)),
    };
  } catch (error) {
    verdicts[name] = { error: String(error) };
  }
}
console.log(JSON.stringify(verdicts));
