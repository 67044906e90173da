import { indexEdit, isConsistent, unindexEdit } from "./consistency";
import { anchorEdit } from "./corridor";
import { editGain, recordGain, room } from "./ledger";
import { applyEdit, edit, hasRoomForEdit } from "./mesh";

/** Makes an edit that the corridor has admitted, unless it would shrink a face too far or harm the topology. */
export function commit(): bool {
  const gain = editGain();
  if (abs(gain) > room(edit.first.arc, gain) || !hasRoomForEdit() || !isConsistent()) return false;
  force(gain);
  return true;
}

/** Makes an admitted edit that is known to be safe. */
export function force(gain: f64): void {
  const addsVertex = edit.first.next === edit.last;
  unindexEdit();
  applyEdit();
  anchorEdit();
  indexEdit(addsVertex);
  recordGain(edit.first.arc, gain);
}
