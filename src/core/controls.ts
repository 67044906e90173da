/** How far a job is with one of its stages. */
export interface Progress {
  stage: string;
  done: number;
  total: number;
}

/** How a caller follows and stops a job. */
export interface Controls {
  /** Once it is aborted, the job fails with the code "interrupted". */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** For what cannot wait for the end, such as that no worker is there. */
  onNotice?(text: string): void;
}

/** The pipeline's `Observer`. It is spelt out, since that type's module would bring Node's types into the public ones. */
export function observerOf(controls: Controls = {}): {
  signal: AbortSignal;
  progress(progress: Progress): void;
  notice(text: string): void;
} {
  return {
    signal: controls.signal ?? new AbortController().signal,
    progress: ({ stage, done, total }) => controls.onProgress?.({ stage, done, total }),
    notice: (text) => controls.onNotice?.(text),
  };
}
