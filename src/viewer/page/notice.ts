import { fetchDataset } from "./api.js";
import { byId } from "./dom.js";

export function showFailure(failure: unknown): void {
  byId("notice-text").textContent = failure instanceof Error ? failure.message : String(failure);
  byId("notice").hidden = false;
}

export function setUpNotice(): void {
  // The address holds all the state, and a server that was started again may have other data.
  byId("retry").onclick = () => fetchDataset().then(() => location.reload(), showFailure);
  byId("close-notice").onclick = () => {
    byId("notice").hidden = true;
  };
}
