import type { VectorLayer } from "../../formats/vector-layer.js";

export interface InputLayer extends VectorLayer {
  /** Its file, as messages name it. */
  file: string;
}

export const verticesOf = ({ features }: InputLayer): number => features.xy.length / 2;

export const sizeOf = (layer: InputLayer) => ({ features: layer.features.types.length, vertices: verticesOf(layer) });
