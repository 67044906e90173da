// What is said of generalised polygons. Where a change map's are meant, each transition is a class.

export const LAYERS = {
  fidelity: ["Raster against vector", "Raster e vetor comparados", "Ráster frente a vector"],
  fidelityIntroduction: [
    "Generalising merges the patches that are too small to show, and smooths the steps of the pixels. This is what it did to the areas.",
    "A generalização funde as manchas pequenas demais para a escala e suaviza os degraus dos pixels. Este foi o efeito sobre as áreas.",
    "La generalización fusiona las manchas demasiado pequeñas para la escala y suaviza los escalones de los píxeles. Este fue su efecto en las superficies.",
  ],
  scales: ["Scales", "Escalas", "Escalas"],
  layer: ["Layer", "Camada", "Capa"],
  scale: ["Scale", "Escala", "Escala"],
  tolerance: ["Tolerance", "Tolerância", "Tolerancia"],
  minArea: ["Minimum area", "Área mínima", "Área mínima"],
  polygons: ["Polygons", "Polígonos", "Polígonos"],
  vertices: ["Vertices", "Vértices", "Vértices"],
  verticesBefore: ["Vertices of the pixels", "Vértices dos pixels", "Vértices de los píxeles"],
  agreement: ["Pixels in their class (%)", "Pixels na própria classe (%)", "Píxeles en su clase (%)"],
  largestShift: ["Largest shift", "Maior deslocamento", "Desplazamiento máximo"],
  raster: ["Raster ({unit})", "Raster ({unit})", "Ráster ({unit})"],
  vector: ["Vector ({unit})", "Vetor ({unit})", "Vector ({unit})"],
  difference: ["Difference ({unit})", "Diferença ({unit})", "Diferencia ({unit})"],
  differencePercent: ["Difference (%)", "Diferença (%)", "Diferencia (%)"],

  detail: ["Before and after", "Antes e depois", "Antes y después"],
  detailIntroduction: [
    "One of the busiest places on the map: its pixels, and the polygons that were written for them.",
    "Um dos trechos mais fragmentados do mapa: os pixels e os polígonos gerados a partir deles.",
    "Uno de los sectores más fragmentados del mapa: los píxeles y los polígonos generados a partir de ellos.",
  ],
  detailPlace: [
    "The centre of the detail is at {place} in the raster's coordinates.",
    "O centro do detalhe fica em {place}, nas coordenadas do raster.",
    "El centro del detalle está en {place}, en las coordenadas del ráster.",
  ],
  polygonsAt: ["Polygons at {scale}", "Polígonos em {scale}", "Polígonos a {scale}"],

  exceptions: ["Exceptions", "Exceções", "Excepciones"],
  noExceptions: [
    "None: no class vanished or changed in area by {percent} or more, and no polygon is under the minimum area.",
    "Nenhuma: nenhuma classe desapareceu ou mudou de área em {percent} ou mais, e nenhum polígono ficou abaixo da área mínima.",
    "Ninguna: ninguna clase desapareció ni cambió de superficie un {percent} o más, y ningún polígono quedó por debajo del área mínima.",
  ],
  vanished: [
    "Left with no polygon, since every patch was under the minimum area: {list}.",
    "Sem nenhum polígono, pois todas as manchas eram menores que a área mínima: {list}.",
    "Sin ningún polígono, porque todas sus manchas eran menores que el área mínima: {list}.",
  ],
  notWhole: [
    "The polygons' area differs from the pixels' by over {percent}: {list}.",
    "A área dos polígonos difere da dos pixels em mais de {percent}: {list}.",
    "La superficie de los polígonos difiere de la de los píxeles en más del {percent}: {list}.",
  ],
  publish: [
    "The pixels' areas are the ones to publish.",
    "As áreas a publicar são as dos pixels.",
    "Las superficies que deben publicarse son las de los píxeles.",
  ],
  falseLabels: [
    "Polygons that are mostly of another class, because the legend forbids merging the two: {count}.",
    "Polígonos em que predomina outra classe, porque a legenda proíbe fundir as duas: {count}.",
    "Polígonos en los que predomina otra clase, porque la leyenda prohíbe fusionar ambas: {count}.",
  ],
  isolated: [
    "Polygons kept under the minimum area for want of a neighbour to join: {count}.",
    "Polígonos mantidos abaixo da área mínima por falta de vizinho com que se fundir: {count}.",
    "Polígonos conservados por debajo del área mínima por no tener un vecino al que unirse: {count}.",
  ],
  protected: [
    "Polygons kept under the minimum area because their class is protected: {count}.",
    "Polígonos mantidos abaixo da área mínima por serem de classe protegida: {count}.",
    "Polígonos conservados por debajo del área mínima por ser de una clase protegida: {count}.",
  ],
  split: [
    "Polygons written in several parts, for having too many vertices: {count}.",
    "Polígonos gravados em várias partes, por excesso de vértices: {count}.",
    "Polígonos guardados en varias partes, por exceso de vértices: {count}.",
  ],
  filled: [
    "Holes with no data were filled, as asked, which adds {area} to the polygons.",
    "Lacunas sem dados foram preenchidas, conforme solicitado, o que acrescenta {area} aos polígonos.",
    "Se rellenaron huecos sin datos, como se pidió, lo que añade {area} a los polígonos.",
  ],
} as const;
