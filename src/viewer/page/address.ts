import type { Camera } from "./camera.js";
import { readHash, writeHash } from "./hash.js";
import type { Store } from "./state.js";

/** Browsers refuse to rewrite the address as often as a drag would. */
const PAUSE = 150;

/** Keeps the address in step with the page, and the page with an address that is pasted in. */
export function followAddress(store: Store, camera: Camera): void {
  let timer = 0;
  function save() {
    clearTimeout(timer);
    timer = setTimeout(
      () => history.replaceState(null, "", writeHash(camera.place(), camera.resolution(), store.state)),
      PAUSE,
    );
  }
  camera.view.on("change", save);
  store.watch((state) => [state], save);
  addEventListener("hashchange", () => {
    const { place, choices } = readHash(location.hash, store.subjects);
    store.set(choices);
    camera.jumpTo(place);
  });
}
