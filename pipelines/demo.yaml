# yaml-language-server: $schema=schema.json
# The main job on the synthetic sample: a map at two scales, its areas by district, and a report.
version: 1

steps:
  - run: ../data/sample.tif
    output: ../out/demo
    scale: [1:60000, 1:120000]
    zones: ../data/sample-zones.geojson
