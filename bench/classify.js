import { availableParallelism } from "node:os";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { call, LANDVEC, measure } from "./programs.js";
import { makeScene, pythonWithSklearn } from "./scene.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times landvec classify --model beside scikit-learn's predict, on mirrored copies of an image.
Ours is the whole command, with reading and writing. The peer's is predict alone, on pixels that are in memory.

  node bench/classify.js BAND... --training VECTOR --field NAME [options]

  --side <px>       of the square image (default: 4500, which is 20 Mpx)
  --trees <n>       default: 100
  --repeat <n>      rounds (default: 3)
  --no-peer         only our time and memory, also with --segment, --smooth and --confidence`;

const OPTIONS = {
  training: { type: "string" },
  field: { type: "string", default: "class" },
  side: { type: "string", default: "4500" },
  trees: { type: "string", default: "100" },
  repeat: { type: "string", default: "3" },
  "no-peer": { type: "boolean" },
};

/** It predicts in slabs, since all at once would take gigabytes for the probabilities. */
const PEER = `
import json, sys, time, numpy as np
from osgeo import gdal
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
path, method, trees, cores, ours = sys.argv[1:]
known = json.load(open(path + ".json"))
classes = len(set(known["y"]))
model = (RandomForestClassifier(int(trees), n_jobs=int(cores), random_state=1) if method == "random-forest"
    else QuadraticDiscriminantAnalysis(priors=[1 / classes] * classes)).fit(known["x"], known["y"])
image = gdal.Open(path).ReadAsArray()
valid = image[0] > 0
pixels = np.ascontiguousarray(image[:, valid].T, "float32")
start = time.perf_counter()
given = np.concatenate([model.predict(pixels[i:i + 2 ** 17]) for i in range(0, len(pixels), 2 ** 17)])
seconds = time.perf_counter() - start
ours = gdal.Open(ours).ReadAsArray()[valid]
print(json.dumps({"seconds": seconds, "agreement": (np.searchsorted(np.unique(ours), ours) + 1 == given).mean()}))`;

await script(USAGE, OPTIONS, (flags, bands, folder) => {
  if (bands.length === 0 || !flags.training) throw new Error("Name an image and its --training.");
  const [side, trees, repeat] = ["side", "trees", "repeat"].map((name) => wholeNumber(flags[name], `--${name}`));
  const python = pythonWithSklearn();
  const scene = makeScene(bands, flags, side, folder);
  const [model, output] = ["model.json", "classes.tif"].map((name) => join(folder, name));
  const classify = (...args) => [...LANDVEC, "classify", ...args, "-o", output, "--overwrite", "--quiet"];
  const ours = (extra) => () => measure(classify(scene, "--model", model, ...extra), folder);
  const rows = ["random-forest", "max-likelihood"].flatMap((method) => {
    const learner = ["--method", method, ...(method === "random-forest" ? ["--trees", trees] : [])];
    call(
      ...classify(...bands, "--training", flags.training, "--field", flags.field, ...learner, "--save-model", model),
    );
    const peer = () => JSON.parse(call(python, "-c", PEER, scene, method, trees, availableParallelism(), output));
    const row = (name, rounds, theirs) => [
      name,
      figure(theirs && medianSeconds(theirs), 1),
      figure(medianSeconds(rounds), 1),
      figure(medianRatio(rounds, theirs), 2, "x"),
      figure(peakOf(rounds)),
      figure(100 * theirs?.[0].agreement, 2, "%"),
    ];
    if (!flags["no-peer"]) return [row(method, ...race([ours([]), peer], method, repeat))];
    const extras = [[], ["--segment", "--smooth", "--confidence"]];
    return race(extras.map(ours), method, repeat).map((rounds, i) => row([method, ...extras[i]].join(" "), rounds));
  });
  const version = call(python, "-c", "import sklearn; print(sklearn.__version__)").trim();
  console.log(`${conditions({ name: `scikit-learn ${version}` }, repeat)} ${figure(side)} x ${figure(side)} pixels.\n`);
  console.log(table(["method", "peer seconds", "our seconds", "ratio", "our peak MB", "same class"], rows));
});
